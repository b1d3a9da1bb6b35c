name: When the DR dies under load balancing, only its own flows stop
defaults: {drlb: {}, standby: all, bfd: {interval: 10ms, multiplier: 3}}
routers:
  A: {address: 192.0.2.1}
  B: {address: 192.0.2.2}
  C: {address: 192.0.2.3}
flows:
  - {group: 232.1.1.1, source: 198.51.100.7, count: 300}
timeline:
  - {at: 0s, start: [A, B, C]}
  - {at: 200s, expect: {dr: C, forwarding: {A: 101, B: 100, C: 99}}}
  - {at: 201s, crash: C}
  - {at: 202s, expect: {dr: B, forwarding: {A: 150, B: 150}, max-gap: 32ms, max-gapped-flows: 99, max-overlap: 5ms}}
