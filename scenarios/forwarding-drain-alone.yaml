name: With no successor a draining DR goes on forwarding
routers:
  A: {address: 192.0.2.1, priority: 30}
  B: {address: 192.0.2.2, priority: 20}
flows:
  - {group: 232.1.1.1, source: 198.51.100.7, count: 100}
timeline:
  - {at: 0s, start: A}
  - {at: 200s, expect: {forwarding: {A: 100}}}
  - {at: 201s, drain: A}
  - {at: 400s, expect: {dr: A, forwarding: {A: 100}, drained: [], max-gap: 0s}}
  - {at: 401s, start: B}
  - {at: 520s, expect: {dr: B, forwarding: {B: 100}, drained: [A], max-gap: 0s, max-overlap: 5ms}}
