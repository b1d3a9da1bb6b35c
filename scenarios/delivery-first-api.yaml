name: Hosts written for 0.1.0, one with its own Asserts, lose an uplink and drain
routers:
  A: {address: 192.0.2.1, priority: 30, host: {api: 0.1.0}}
  B: {address: 192.0.2.2, priority: 20, host: {api: 0.1.0, asserts: true}}
flows:
  - {group: 232.1.1.1, source: 198.51.100.7, count: 10}
  - {group: 239.1.1.1, rp: 203.0.113.1, sources: [198.51.100.7, 198.51.100.8], count: 5}
timeline:
  - {at: 0s, start: [A, B]}
  - {at: 200s, expect: {converged: true}}
  - {at: 201s, unreachable: {A: all}}
  - {at: 300s, expect: {forwarding: {B: 20}, max-gap: 5ms, notices: [A]}}
  - {at: 301s, unreachable: {A: none}}
  - {at: 310s, unreachable: {B: all}}
  - {at: 311s, drain: A}
  - {at: 500s, expect: {forwarding: {A: 20}, drained: [], max-gap: 0s, max-overlap: 10ms}}
  - {at: 501s, unreachable: {B: none}}
  - {at: 503s, expect: {forwarding: {B: 20}, drained: [A], max-gap: 0s, max-overlap: 10ms}}
