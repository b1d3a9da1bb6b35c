name: Routers with /32 addresses accept each other
routers:
  A: {address: 192.0.2.1/32, priority: 30}
  B: {address: 203.0.113.2/32, priority: 20}
flows:
  - {group: 232.1.1.1, source: 198.51.100.7, count: 10}
timeline:
  - {at: 0s, start: [A, B]}
  - {at: 200s, expect: {dr: A, neighbors: {A: [B], B: [A]}, forwarding: {A: 10}, max-overlap: 10ms}}
