name: One of ours forwards before its first read lets it speak, and draws no Assert
defaults: {hello-period: 1s, watch-time: 400ms, host: {counters: true}}
lan: {join-latency: 810ms}
routers:
  A: {address: 192.0.2.1, priority: 30}
  B: {address: 192.0.2.2, priority: 20}
  C: {address: 192.0.2.3, priority: 1, legacy: true, host: {}}
flows:
  - {group: 232.1.1.1, source: 198.51.100.7, count: 10}
timeline:
  - {at: 0s, start: [B, C]}
  - {at: 20s, expect: {forwarding: {B: 10}}}
  - {at: 21.13s, start: A}
  - {at: 30s, expect: {forwarding: {A: 10}, max-gap: 0s, max-asserts: 0}}
