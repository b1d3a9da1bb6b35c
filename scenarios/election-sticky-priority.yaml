name: A sticky priority keeps the role from a better legacy router
routers:
  A: {address: 192.0.2.1, priority: 10, sticky-priority: 1000}
  L: {address: 192.0.2.2, priority: 20, legacy: true}
timeline:
  - {at: 0s, start: A}
  - {at: 200s, start: L}
  - {at: 220s, expect: {dr: A, mode: standard}}
  - {at: 221s, restart: A}
  - {at: 240s, expect: {dr: L}}
