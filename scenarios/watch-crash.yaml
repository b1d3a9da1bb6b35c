name: The DR crashes, and there is no BFD
lan: {packet-interval: 5ms}
defaults: {host: {counters: true}}
routers:
  A: {address: 192.0.2.1, priority: 30}
  B: {address: 192.0.2.2, priority: 20}
flows:
  - {group: 232.1.1.1, source: 198.51.100.7, count: 10}
timeline:
  - {at: 0s, start: [A, B]}
  - {at: 200s, expect: {forwarding: {A: 10}}}
  - {at: 201s, crash: A}
  - {at: 400s, expect: {dr: B, forwarding: {B: 10}, max-gap: 50ms, max-moves: 2}}
