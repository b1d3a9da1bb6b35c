name: The DR crashes during its warm restart, and is not missed until it should be back
defaults: {bfd: {}}
routers:
  A: {address: 192.0.2.1, priority: 30}
  B: {address: 192.0.2.2, priority: 20}
flows:
  - {group: 232.1.1.1, source: 198.51.100.7, count: 10}
timeline:
  - {at: 0s, start: [A, B]}
  - {at: 200s, expect: {forwarding: {A: 10}}}
  - {at: 201s, warm-restart: {A: 20s}}
  - {at: 202s, crash: A}
  - {at: 300s, expect: {forwarding: {B: 10}, min-gap: 19s, max-gap: 25s}}
