name: The LAN's switch flaps more often than a router's wait ends
routers:
  A: {address: 192.0.2.1, priority: 30}
  B: {address: 192.0.2.2, priority: 20}
flows:
  - {group: 232.1.1.1, source: 198.51.100.7, count: 10}
timeline:
  - {at: 0s, start: [A, B]}
  - {at: 90s, link: {A: down, B: down}}
  - {at: 91s, link: {A: up, B: up}}
  - {at: 180s, link: {A: down, B: down}}
  - {at: 181s, link: {A: up, B: up}}
  - {at: 270s, link: {A: down, B: down}}
  - {at: 271s, link: {A: up, B: up}}
  - {at: 360s, expect: {forwarding: {A: 10}, max-gap: 2.5s, max-overlap: 10ms}}
