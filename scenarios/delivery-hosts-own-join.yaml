name: A host forwards for a Join that its router knows nothing of, and wins the Assert
routers:
  A: {address: 192.0.2.1, priority: 30}
  B: {address: 192.0.2.2, priority: 20, host: {api: 0.1.0, asserts: true}}
flows:
  - {group: 232.1.1.1, source: 198.51.100.7}
  - {group: 239.1.1.1, rp: 198.51.100.1, sources: [198.51.100.7, 198.51.100.8]}
timeline:
  - {at: 0s, start: [A, B]}
  - {at: 200s, expect: {forwarding: {A: 3}}}
  - {at: 201s, downstream: {via: B}}
  - {at: 220s, expect: {forwarding: {B: 3}, max-gap: 0s, max-overlap: 5s}}
  - {at: 600s, expect: {forwarding: {B: 3}, max-moves: 0}}
  - {at: 601s, downstream: none}
  - {at: 1100s, expect: {forwarding: {A: 3}, max-gap: 1ms}}
