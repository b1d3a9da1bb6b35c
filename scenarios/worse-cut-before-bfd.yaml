name: A legacy router is cut off after it has heard our first Hello, and before BFD is up
routers:
  A: {address: 192.0.2.9, priority: 30, bfd: {mode: point-to-point}}
  B: {address: 192.0.2.2, priority: 20, bfd: {mode: point-to-point}, model: rfc7761}
flows:
  - {group: 232.1.1.1, source: 198.51.100.7, count: 10}
timeline:
  - {at: 0s, start: B}
  - {at: 200s, start: A}
  - {at: 200.50015s, partition: [[B]]}
  - {at: 400s, expect: {min-gap: 104s, max-gap: 106s}}
