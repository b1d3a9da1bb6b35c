name: A balancing DR drains beside a neighbour that sends no priority
defaults: {drlb: {}}
routers:
  A: {address: 192.0.2.11}
  B: {address: 192.0.2.12}
flows:
  - {group: 232.1.1.1, source: 198.51.100.7, count: 10}
timeline:
  - {at: 0s, start: [A, B]}
  # A Hello with only a holdtime, of 105 s. The highest address is now DR, whatever its priority.
  - {at: 200s, inject: {from: 192.0.2.3, pim: 2000df93000100020069}}
  - {at: 210s, expect: {dr: B, forwarding: {A: 5, B: 5}}}
  - {at: 211s, drain: B}
  - {at: 300s, expect: {dr: B, forwarding: {A: 10}, drained: [], max-gap: 0s, notices: [B]}}
