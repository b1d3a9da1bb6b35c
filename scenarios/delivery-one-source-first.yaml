name: The successor's tree for one source of a group comes first
defaults: {standby: none}
routers:
  A: {address: 192.0.2.1, priority: 30}
  B: {address: 192.0.2.2, priority: 20, host: {join-latency: 2s, spt-join-latency: 50ms}}
flows:
  - {group: 239.1.1.1, rp: 203.0.113.1, sources: [198.51.100.7, 198.51.100.8]}
  - {group: 239.1.1.1, source: 198.51.100.7}
timeline:
  - {at: 0s, start: [A, B]}
  - {at: 200s, expect: {converged: true}}
  - {at: 201s, drain: A}
  - {at: 202s, expect: {drained: [], max-gap: 0s, max-overlap: 10ms}}
  - {at: 205s, expect: {forwarding: {B: 2}, drained: [A], max-gap: 0s, max-overlap: 10ms}}
