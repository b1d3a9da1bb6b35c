name: The switch never sends the backup the DR's data
defaults: {host: {counters: true}}
routers:
  A: {address: 192.0.2.1, priority: 30}
  B: {address: 192.0.2.2, priority: 20, host: {counters: true, sees-lan: false}}
flows:
  - {group: 232.1.1.1, source: 198.51.100.7, count: 10}
timeline:
  - {at: 0s, start: [A, B]}
  - {at: 200s, expect: {forwarding: {A: 10}}}
  - {at: 300s, expect: {max-moves: 0, notices: [B]}}
  - {at: 301s, drain: A}
  - {at: 310s, expect: {forwarding: {B: 10}, drained: [A], max-gap: 0s, max-overlap: 100ms}}
