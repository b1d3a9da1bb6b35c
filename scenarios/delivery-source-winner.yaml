name: Our shared tree meets an RFC 7761 router that has won the sources, and packets are lost
routers:
  A: {address: 192.0.2.9, priority: 30}
  B: {address: 192.0.2.2, priority: 20, model: rfc7761, host: {spt-switch: true}}
flows:
  - {group: 239.1.1.1, rp: 203.0.113.1, sources: [198.51.100.7, 198.51.100.8], count: 5}
timeline:
  - {at: 0s, start: [A, B]}
  - {at: 200s, downstream: {via: B}}
  - {at: 230s, expect: {converged: true}}
  - {at: 231s, loss: 1}
  - {at: 266s, loss: 0}
  - {at: 266s, expect: {max-gap: 0s}}
  - {at: 700s, expect: {converged: true, max-gap: 0s, max-overlap: 1.1s}}
