name: A legacy DR loses its uplink, where a plain router would have kept the flows by Assert
routers:
  A: {address: 192.0.2.9, priority: 20}
  B: {address: 192.0.2.2, priority: 30, model: rfc7761}
flows:
  - {group: 232.1.1.1, source: 198.51.100.7, count: 10}
timeline:
  - {at: 0s, start: A}
  - {at: 200s, start: B}
  - {at: 400s, expect: {forwarding: {B: 10}}}
  - {at: 401s, unreachable: {B: all}}
  - {at: 501s, unreachable: {B: none}}
  - {at: 600s, expect: {forwarding: {B: 10}, min-gap: 100s, max-gap: 100.5s}}
