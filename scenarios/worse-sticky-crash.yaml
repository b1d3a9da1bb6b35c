name: The sticky DR crashes, where plain PIM would have moved to the better router
routers:
  A: {address: 192.0.2.1, priority: 20}
  B: {address: 192.0.2.2, priority: 30}
flows:
  - {group: 232.1.1.1, source: 198.51.100.7, count: 10}
timeline:
  - {at: 0s, start: A}
  - {at: 200s, start: B}
  - {at: 400s, expect: {forwarding: {A: 10}}}
  - {at: 401s, crash: A}
  - {at: 600s, expect: {forwarding: {B: 10}, min-gap: 75s, max-gap: 105.001s}}
