name: The backup's priority is raised just after the DR has died, which would end plain PIM's gap
routers:
  A: {address: 192.0.2.2, priority: 30}
  B: {address: 192.0.2.1, priority: 20}
flows:
  - {group: 232.1.1.1, source: 198.51.100.7, count: 10}
timeline:
  - {at: 0s, start: [A, B]}
  - {at: 200s, expect: {forwarding: {A: 10}}}
  - {at: 201s, crash: A}
  - {at: 202s, priority: {B: 40}}
  - {at: 400s, expect: {forwarding: {B: 10}, min-gap: 75s, max-gap: 105.001s}}
