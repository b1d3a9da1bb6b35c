name: Flows move under a list that the first router to drain cannot read
lan: {delay: 100us, join-latency: 500ms, packet-interval: 1ms, clock-origin: -6217191444227277235}
routers:
  A: {address: 192.0.2.33, priority: 1, sticky: true, standby: backup, drlb: {group-mask: 127.128.0.0, source-mask: 218.47.174.87}}
  B: {address: 192.0.2.193, priority: 1, sticky: true, standby: none, drlb: {algorithm: rendezvous, algorithm-id: 200, group-mask: 0.0.0.0, source-mask: 255.240.0.0}}
  C: {address: 192.0.2.151, priority: 1, sticky: true, standby: backup, drlb: {algorithm: rendezvous, algorithm-id: 200, group-mask: 255.255.255.255, source-mask: 0.0.0.0}}
  D: {address: 192.0.2.84, priority: 4000000000, sticky: true, standby: none, drlb: {group-mask: 255.255.255.255, source-mask: 0.0.0.0}}
flows:
  - {group: 232.1.1.1, source: 198.51.100.7, count: 3}
  - {group: 239.1.1.1, rp: 198.51.100.7, count: 2}
timeline:
  - {at: 0s, start: A}
  - {at: 0s, start: C}
  - {at: 0s, start: D}
  - {at: 110s, expect: {converged: true}}
  - {at: 132.93519s, priority: {D: 0}}
  - {at: 252.859205s, priority: {D: 1}}
  - {at: 303.806669s, drain: C}
  - {at: 363.713527s, drain: A}
  - {at: 881.54871s, expect: {converged: true, max-gap: 0s}}
