name: A drain to a router whose plane is mute
defaults: {host: {counters: true}}
routers:
  A: {address: 192.0.2.1, priority: 30}
  B: {address: 192.0.2.2, priority: 20}
flows:
  - {group: 232.1.1.1, source: 198.51.100.7, count: 10}
timeline:
  - {at: 0s, start: [A, B]}
  - {at: 200s, expect: {forwarding: {A: 10}}}
  - {at: 201s, mute: {B: true}}
  - {at: 210s, drain: A}
  - {at: 400s, expect: {forwarding: {A: 10}, drained: [], max-gap: 0s, notices: [A]}}
  - {at: 401s, mute: {B: false}}
  - {at: 410s, expect: {forwarding: {B: 10}, drained: [A], max-gap: 0s}}
