name: A legacy router that boots as its own DR costs no gap
defaults: {standby: none}
routers:
  A: {address: 192.0.2.1, priority: 30}
  B: {address: 192.0.2.2, priority: 20}
  L: {address: 192.0.2.9, priority: 5, legacy: true}
flows:
  - {group: 232.1.1.1, source: 198.51.100.7, count: 100}
timeline:
  - {at: 0s, start: B}
  - {at: 120s, start: A}
  - {at: 300s, expect: {forwarding: {B: 100}}}
  - {at: 301s, start: L}
  - {at: 315s, expect: {forwarding: {A: 100}, max-gap: 0s}}
