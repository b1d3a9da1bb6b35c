name: A source that is silent for minutes raises no notice, with counters or without
routers:
  A: {address: 192.0.2.1, priority: 30}
  B: {address: 192.0.2.2, priority: 20, host: {counters: true}}
flows:
  - {group: 232.1.1.1, source: 198.51.100.7, count: 10}
timeline:
  - {at: 0s, start: [A, B]}
  - {at: 200s, expect: {forwarding: {A: 10}}}
  - {at: 201s, sending: false}
  - {at: 500s, expect: {max-moves: 0, notices: []}}
  - {at: 501s, drain: A}
  - {at: 510s, sending: true}
  - {at: 520s, expect: {forwarding: {B: 10}, drained: [A], max-gap: 0s, notices: []}}
