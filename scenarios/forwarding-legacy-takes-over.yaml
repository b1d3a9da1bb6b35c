name: A better legacy router takes over with no gap, though it loses the first Assert
routers:
  L: {address: 192.0.2.1, priority: 30, legacy: true}
  A: {address: 192.0.2.5, priority: 20}
flows:
  - {group: 232.1.1.1, source: 198.51.100.7, count: 10}
timeline:
  - {at: 0s, start: [A]}
  - {at: 200s, expect: {converged: true}}
  - {at: 201s, start: L}
  - {at: 215s, expect: {forwarding: {L: 10}, max-gap: 0s, max-overlap: 5ms}}
