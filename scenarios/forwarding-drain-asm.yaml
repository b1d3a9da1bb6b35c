name: Planned maintenance loses nothing for any-source groups
defaults: {standby: none}
routers:
  A: {address: 192.0.2.1, priority: 30}
  B: {address: 192.0.2.2, priority: 20}
flows:
  - {group: 239.1.1.1, rp: 198.51.100.1, count: 100}
timeline:
  - {at: 0s, start: [A, B]}
  - {at: 200s, expect: {forwarding: {A: 100}}}
  - {at: 201s, drain: A}
  - {at: 201.4s, expect: {dr: B, forwarding: {A: 100}, drained: [], max-gap: 0s}}
  - {at: 202s, expect: {forwarding: {B: 100}, drained: [A], max-gap: 0s, max-overlap: 5ms}}
  - {at: 203s, crash: A}
  - {at: 400s, expect: {forwarding: {B: 100}, max-gap: 0s, max-overlap: 0s}}
