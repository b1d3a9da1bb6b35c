name: A successor with no room costs nothing but time
defaults: {standby: none}
routers:
  A: {address: 192.0.2.1, priority: 30}
  B: {address: 192.0.2.2, priority: 20}
flows:
  - {group: 232.1.1.1, source: 198.51.100.7, count: 100}
timeline:
  - {at: 0s, start: [A, B]}
  - {at: 200s, expect: {forwarding: {A: 100}}}
  - {at: 201s, fail: {router: B, fault: forwarding-full, for: 5s}}
  - {at: 201s, drain: A}
  - {at: 205s, expect: {dr: B, forwarding: {A: 100}, drained: [], max-gap: 0s}}
  - {at: 230s, expect: {forwarding: {B: 100}, drained: [A], max-gap: 0s, max-overlap: 5ms}}
