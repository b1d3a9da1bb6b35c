name: The DR stops during its backup's warm restart, and a legacy router defers to the backup
routers:
  A: {address: 192.0.2.9, priority: 30}
  B: {address: 192.0.2.8, priority: 20}
  C: {address: 192.0.2.2, priority: 10, model: rfc7761}
flows:
  - {group: 232.1.1.1, source: 198.51.100.7, count: 10}
timeline:
  - {at: 0s, start: [A, B, C]}
  - {at: 200s, expect: {forwarding: {A: 10}}}
  - {at: 201s, warm-restart: {B: 20s}}
  - {at: 202s, stop: A}
  - {at: 400s, expect: {forwarding: {B: 10}, min-gap: 19s, max-gap: 21s}}
