name: Keys roll over without a flap
defaults: {bfd: {interval: 10ms, multiplier: 3, authentication: {keys: {1: old}}}}
routers:
  A: {address: 192.0.2.1, priority: 30}
  B: {address: 192.0.2.2, priority: 20}
flows:
  - {group: 232.1.1.1, source: 198.51.100.7, count: 10}
timeline:
  - {at: 0s, start: [A, B]}
  - {at: 110s, expect: {converged: true}}
  - {at: 111s, configure: {A: &both {bfd: {interval: 10ms, authentication: {keys: {1: old, 2: new}, send-key: 1}}}, B: *both}}
  - {at: 112s, configure: {A: &next {bfd: {interval: 10ms, authentication: {keys: {1: old, 2: new}, send-key: 2}}}, B: *next}}
  - {at: 113s, configure: {A: &last {bfd: {interval: 10ms, authentication: {keys: {2: new}}}}, B: *last}}
  - {at: 115s, expect: {dr: A, max-gap: 0s, max-overlap: 0s}}
  - {at: 116s, crash: A}
  - {at: 117s, expect: {dr: B, min-gap: 20ms, max-gap: 31ms}}
