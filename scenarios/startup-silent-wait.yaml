name: The sticky draft's literal wait, in which a lone router forwards nothing
routers:
  A: {address: 192.0.2.1, serve-while-waiting: false}
flows:
  - {group: 232.1.1.1, source: 198.51.100.7, count: 10}
timeline:
  - {at: 0s, start: A}
  - {at: 200s, expect: {forwarding: {A: 10}, min-gap: 105s, max-gap: 105.5s}}
