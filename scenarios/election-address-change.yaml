name: A new address leaves no ghost behind
routers:
  A: {address: 192.0.2.1, priority: 30}
  B: {address: 192.0.2.2, priority: 20}
  C: {address: 192.0.2.3, priority: 10}
timeline:
  - {at: 0s, start: [A, B, C]}
  - {at: 200s, configure: {B: {address: 192.0.2.20}}}
  - {at: 206s, expect: {dr: A, neighbors: {A: [192.0.2.20, C], C: [A, 192.0.2.20]}}}
  - {at: 320s, expect: {dr: A, bdr: B}}
