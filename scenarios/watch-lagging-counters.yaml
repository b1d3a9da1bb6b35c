name: Counters that lag, wrap, are cleared or cannot be read move nothing
defaults: {host: {counters: true, counter-refresh: 1s, counter-bits: 16}}
routers:
  A: {address: 192.0.2.1, priority: 30}
  B: {address: 192.0.2.2, priority: 20}
flows:
  - {group: 232.1.1.1, source: 198.51.100.7, count: 10}
timeline:
  - {at: 0s, start: [A, B]}
  - {at: 200s, expect: {forwarding: {A: 10}}}
  - {at: 201s, sending: false}
  - {at: 205.3s, sending: true}
  - {at: 210s, clear-counters: [A, B]}
  - {at: 220s, fail: {router: B, fault: counters-missing, for: 20s}}
  - {at: 250s, fail: {router: [A, B], fault: counters-throw, for: 20s}}
  - {at: 300s, expect: {max-moves: 0, notices: [B]}}
  - {at: 301s, blackhole: {A: all}}
  - {at: 400s, expect: {forwarding: {B: 10}, max-gap: 4.1s, max-moves: 2}}
