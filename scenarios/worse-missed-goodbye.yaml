name: A legacy DR stops during our warm restart, and we miss its goodbye
routers:
  A: {address: 192.0.2.9, priority: 20}
  B: {address: 192.0.2.2, priority: 30, model: rfc7761}
flows:
  - {group: 232.1.1.1, source: 198.51.100.7, count: 10}
timeline:
  - {at: 0s, start: [A, B]}
  - {at: 200s, expect: {forwarding: {B: 10}}}
  - {at: 201s, warm-restart: {A: 20s}}
  - {at: 202s, stop: B}
  - {at: 400s, expect: {forwarding: {A: 10}, min-gap: 94s, max-gap: 126s}}
