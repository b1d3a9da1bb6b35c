name: The DR's plane takes state and forwards nothing
defaults: {host: {counters: true}}
routers:
  A: {address: 192.0.2.1, priority: 30}
  B: {address: 192.0.2.2, priority: 20}
flows:
  - {group: 232.1.1.1, source: 198.51.100.7, count: 10}
timeline:
  - {at: 0s, start: [A, B]}
  - {at: 200s, expect: {forwarding: {A: 10}}}
  - {at: 201s, mute: {A: true}}
  - {at: 300s, expect: {forwarding: {B: 10}, max-gap: 50ms, max-moves: 2, notices: [B]}}
  - {at: 301s, mute: {A: false}}
  - {at: 400s, expect: {converged: true, max-gap: 0s, max-overlap: 100ms, max-moves: 2}}
