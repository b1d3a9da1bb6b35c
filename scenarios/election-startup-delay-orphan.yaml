name: A start-up delay ends when the LAN's only other router goes
routers:
  A: {address: 192.0.2.1, priority: 30}
  B: {address: 192.0.2.2, priority: 20, startup-delay: 90s}
flows:
  - {group: 232.1.1.1, source: 198.51.100.7, count: 10}
timeline:
  - {at: 0s, start: A}
  - {at: 200s, expect: {converged: true}}
  - {at: 201s, start: B}
  - {at: 221s, stop: A}
  - {at: 300s, expect: {forwarding: {B: 10}, max-gap: 502ms}}
