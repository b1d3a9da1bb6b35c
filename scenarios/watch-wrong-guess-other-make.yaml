name: The same wrong guess beside a DR of another make
defaults: {host: {counters: true}}
routers:
  A: {address: 192.0.2.1, priority: 30, model: rfc7761}
  B: {address: 192.0.2.2, priority: 20, standby: all}
flows:
  - {group: 232.1.1.1, source: 198.51.100.7, count: 10}
timeline:
  - {at: 0s, start: [A, B]}
  - {at: 200s, expect: {forwarding: {A: 10}}}
  - {at: 201s, configure: {B: {host: {counters: true, sees-lan: false}}}}
  - {at: 210s, expect: {converged: true, max-gap: 0s, max-overlap: 3.1s, max-moves: 2}}
  - {at: 600s, expect: {max-moves: 0, notices: [B]}}
