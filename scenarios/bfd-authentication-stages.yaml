name: BFD authentication is turned on one router at a time, and the LAN stays protected
defaults: {bfd: {}}
routers:
  A: {address: 192.0.2.1, priority: 30}
  B: {address: 192.0.2.2, priority: 20}
flows:
  - {group: 232.1.1.1, source: 198.51.100.7, count: 10}
timeline:
  - {at: 0s, start: [A, B]}
  - {at: 200s, expect: {converged: true}}
  - {at: 201s, configure: {A: {bfd: {authentication: {keys: {1: sesame}, stage: accept}}}}}
  - {at: 230s, configure: {B: {bfd: {authentication: {keys: {1: sesame}, stage: accept}}}}}
  - {at: 260s, configure: {A: {bfd: {authentication: {keys: {1: sesame}, stage: sign}}}}}
  - {at: 290s, configure: {B: {bfd: {authentication: {keys: {1: sesame}, stage: sign}}}}}
  - {at: 320s, configure: {A: {bfd: {authentication: {keys: {1: sesame}}}}}}
  - {at: 350s, expect: {dr: A, max-gap: 0s, max-overlap: 0s, notices: []}}
  - {at: 351s, crash: A}
  - {at: 352s, expect: {dr: B, max-gap: 301ms}}
