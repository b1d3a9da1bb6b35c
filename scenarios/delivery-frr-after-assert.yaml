name: A drain to FRR, after winning an Assert against it
routers:
  A: {address: 192.0.2.9, priority: 30}
  B: {address: 192.0.2.2, priority: 20, model: frr}
flows:
  - {group: 232.1.1.1, source: 198.51.100.7, count: 10}
timeline:
  - {at: 0s, start: A}
  - {at: 200s, start: B} # It boots as its own DR, and A asserts.
  - {at: 230s, expect: {forwarding: {A: 10}}}
  - {at: 231s, drain: A}
  - {at: 235s, expect: {forwarding: {B: 10}, drained: [A], max-gap: 0s, max-overlap: 100ms}}
