name: The DR follows VRRP, first sticky and then not
routers:
  A: {address: 192.0.2.1, priority: 200}
  B: {address: 192.0.2.2, priority: 100}
flows:
  - {group: 232.1.1.1, source: 198.51.100.7, count: 10}
timeline:
  - {at: 0s, start: [A, B]}
  - {at: 200s, expect: {dr: A}}
  # B becomes master. Priorities alone move no sticky DR, so A passes through 0.
  - {at: 201s, priority: {A: 100, B: 200}}
  - {at: 210s, expect: {dr: A}}
  - {at: 211s, priority: {A: 0}}
  - {at: 212s, priority: {A: 100}}
  - {at: 220s, expect: {dr: B, bdr: A, forwarding: {B: 10}, max-gap: 0s, max-overlap: 5ms}}
  # Without stickiness, they do.
  - {at: 221s, configure: {A: {sticky: false}, B: {sticky: false}}}
  - {at: 230s, priority: {A: 200, B: 100}}
  - {at: 231s, expect: {dr: A, forwarding: {A: 10}, max-gap: 0s, max-overlap: 5ms}}
