name: A false BFD failure moves the role to a router with no route to the source
defaults: {bfd: {interval: 100ms, multiplier: 3}}
routers:
  A: {address: 192.0.2.1, priority: 20}
  B: {address: 192.0.2.2, priority: 30}
flows:
  - {group: 232.1.1.1, source: 198.51.100.7, count: 10}
timeline:
  - {at: 0s, start: A}
  - {at: 0s, unreachable: {B: [198.51.100.7]}}
  - {at: 110s, start: B}
  - {at: 220s, expect: {dr: A, forwarding: {A: 10}}}
  - {at: 221s, pause: {A: 500ms}}
  - {at: 400s, expect: {dr: B, forwarding: {A: 10}, max-gap: 0s, notices: [B]}}
