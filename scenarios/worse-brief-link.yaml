name: A link is up for 700 ms, in which a plain router would forward for 200
routers:
  A: {address: 192.0.2.1}
flows:
  - {group: 232.1.1.1, source: 198.51.100.7, count: 10}
timeline:
  - {at: 0s, start: A}
  - {at: 200s, expect: {forwarding: {A: 10}}}
  - {at: 200s, link: {A: down}}
  - {at: 210s, link: {A: up}}
  - {at: 210.7s, link: {A: down}}
  - {at: 220s, link: {A: up}}
  - {at: 230s, expect: {forwarding: {A: 10}, min-gap: 20s, max-gap: 21.5s}}
