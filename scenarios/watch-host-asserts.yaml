name: A host with its own Assert machine steps in for a DR of another make
routers:
  A: {address: 192.0.2.1, priority: 30, model: rfc7761}
  B: {address: 192.0.2.2, priority: 20, standby: all, host: {counters: true, asserts: true}}
flows:
  - {group: 232.1.1.1, source: 198.51.100.7, count: 10}
timeline:
  - {at: 0s, start: [A, B]}
  - {at: 200s, expect: {forwarding: {A: 10}}}
  - {at: 201s, blackhole: {A: all}}
  - {at: 300s, expect: {dr: A, forwarding: {B: 10}, max-gap: 50ms, max-moves: 2}}
  - {at: 301s, blackhole: {A: none}}
  - {at: 600s, expect: {converged: true, max-gap: 0s, max-overlap: 1s}}
