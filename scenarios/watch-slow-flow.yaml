name: A flow of one packet a second stays where it is until its path dies
lan: {packet-interval: 1s}
defaults: {host: {counters: true}}
routers:
  A: {address: 192.0.2.1, priority: 30}
  B: {address: 192.0.2.2, priority: 20}
flows:
  - {group: 232.1.1.1, source: 198.51.100.7, count: 10}
timeline:
  - {at: 0s, start: [A, B]}
  - {at: 200s, expect: {forwarding: {A: 10}}}
  - {at: 400s, expect: {max-moves: 0, notices: []}}
  - {at: 401s, blackhole: {A: all}}
  - {at: 500s, expect: {forwarding: {B: 10}, max-gap: 3.1s, max-moves: 2}}
  - {at: 501s, blackhole: {A: none}}
  - {at: 600s, expect: {converged: true, max-gap: 0s, max-moves: 2}}
