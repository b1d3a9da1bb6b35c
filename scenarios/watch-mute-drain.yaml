name: A drain to a router whose plane is mute, from one that has seen the flows on the LAN
defaults: {host: {counters: true}}
routers:
  A: {address: 192.0.2.1, priority: 30}
  B: {address: 192.0.2.2, priority: 20}
flows:
  - {group: 232.1.1.1, source: 198.51.100.7, count: 10}
timeline:
  - {at: 0s, start: [A, B]}
  - {at: 200s, expect: {forwarding: {A: 10}}}
  - {at: 201s, drain: A}
  - {at: 205s, resume: A}
  - {at: 210s, expect: {forwarding: {B: 10}, max-gap: 0s}}
  - {at: 211s, mute: {A: true}}
  - {at: 212s, drain: B}
  - {at: 400s, expect: {forwarding: {B: 10}, drained: [], max-gap: 0s, notices: [B]}}
  - {at: 401s, mute: {A: false}}
  - {at: 410s, expect: {converged: true, max-gap: 0s}}
