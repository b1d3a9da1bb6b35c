name: Planned maintenance loses nothing over IPv6
defaults: {standby: none}
routers:
  A: {address: fe80::1, priority: 30}
  B: {address: fe80::2, priority: 20}
flows:
  - {group: ff3e::8001:101, source: 2001:db8::7, count: 100}
timeline:
  - {at: 0s, start: [A, B]}
  - {at: 200s, expect: {forwarding: {A: 100}}}
  - {at: 201s, drain: A}
  - {at: 201.4s, expect: {dr: B, forwarding: {A: 100}, drained: [], max-gap: 0s}}
  - {at: 202s, expect: {forwarding: {B: 100}, drained: [A], max-gap: 0s, max-overlap: 5ms}}
  - {at: 203s, crash: A}
  - {at: 400s, expect: {forwarding: {B: 100}, max-gap: 0s, max-overlap: 0s}}
