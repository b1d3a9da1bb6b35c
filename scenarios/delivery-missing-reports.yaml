name: A drain to FRR, by a host that never reports duplicates, says what is missing
routers:
  A: {address: 192.0.2.1, priority: 30, host: {duplicate-reports: never}}
  B: {address: 192.0.2.2, priority: 20, model: frr}
flows:
  - {group: 232.1.1.1, source: 198.51.100.7, count: 10}
timeline:
  - {at: 0s, start: [A, B]}
  - {at: 200s, expect: {forwarding: {A: 10}}}
  - {at: 201s, drain: A}
  - {at: 300s, expect: {max-gap: 0s, notices: [A]}}
