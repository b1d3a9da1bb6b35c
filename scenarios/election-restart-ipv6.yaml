name: A DR that restarts comes back as the backup over IPv6
routers:
  A: {address: fe80::1, priority: 30}
  B: {address: fe80::2, priority: 20}
  C: {address: fe80::3, priority: 10}
timeline:
  - {at: 0s, start: [A, B, C]}
  - {at: 200s, restart: A}
  - {at: 206s, expect: {dr: B, bdr: C}}
  - {at: 320s, expect: {dr: B, bdr: A}}
