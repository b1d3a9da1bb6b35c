name: The DR is not drained while a downstream router's Joins have nowhere else to go
routers:
  A: {address: 192.0.2.1, priority: 30}
  B: {address: 192.0.2.2, priority: 20}
flows:
  - {group: 232.1.1.1, source: 198.51.100.7, count: 10}
timeline:
  - {at: 0s, start: [A, B]}
  - {at: 200s, downstream: {via: A}}
  - {at: 210s, unreachable: {B: [198.51.100.7]}}
  - {at: 220s, expect: {forwarding: {A: 10}}}
  - {at: 221s, drain: A}
  - {at: 400s, expect: {forwarding: {A: 10}, drained: [], max-gap: 0s, notices: [A]}}
  - {at: 401s, unreachable: {B: none}}
  - {at: 410s, expect: {forwarding: {B: 10}, drained: [A], max-gap: 0s, max-overlap: 10ms}}
  # The Joins have moved for good: the next ones do not bring A back.
  - {at: 900s, expect: {forwarding: {B: 10}, drained: [A], max-gap: 0s, max-overlap: 0s}}
