name: An ASM drain to an RFC 7761 router, while we hold (S,G) Winner state
routers:
  A: {address: 192.0.2.1, priority: 30, host: {spt-switch: true}}
  B: {address: 192.0.2.2, priority: 20, model: rfc7761}
flows:
  - {group: 239.1.1.1, rp: 203.0.113.1, sources: [198.51.100.7, 198.51.100.8], count: 5}
timeline:
  - {at: 0s, start: A}
  - {at: 200s, start: B} # It boots as its own DR, and A asserts.
  - {at: 230s, expect: {forwarding: {A: 10}}}
  - {at: 231s, drain: A}
  - {at: 235s, expect: {forwarding: {B: 10}, drained: [A], max-gap: 0s, max-overlap: 100ms}}
