name: We lose the route to one source, and our only neighbour is a legacy router
routers:
  A: {address: 192.0.2.2, priority: 30}
  B: {address: 192.0.2.9, priority: 20, model: rfc7761}
flows:
  - {group: 232.1.1.1, source: 198.51.100.7, count: 10}
timeline:
  - {at: 0s, start: B}
  - {at: 200s, start: A}
  - {at: 400s, expect: {forwarding: {A: 10}}}
  - {at: 401s, unreachable: {A: [198.51.100.7]}}
  - {at: 501s, unreachable: {A: none}}
  - {at: 600s, expect: {forwarding: {A: 10}, min-gap: 100s, max-gap: 100.5s}}
