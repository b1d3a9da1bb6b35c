name: A legacy router suspends stickiness over IPv6
routers:
  A: {address: fe80::1, priority: 30}
  B: {address: fe80::2, priority: 20}
  C: {address: fe80::3, priority: 10}
  L: {address: fe80::9, priority: 5, legacy: true}
timeline:
  - {at: 0s, start: C}
  - {at: 120s, start: A}
  - {at: 240s, expect: {dr: C, bdr: A, mode: sticky}}
  - {at: 300s, start: L}
  - {at: 311s, expect: {dr: A, bdr: C, mode: standard}}
  - {at: 320s, stop: L}
  - {at: 321s, expect: {dr: A, bdr: C, mode: sticky}}
