name: A one-way link heals while we hold a source back for the peer's Assert
seed: 16052
lan: {delay: 2ms, join-latency: 500ms, packet-interval: 1ms, clock-origin: 0}
routers:
  A: {address: 192.0.2.217, priority: 1, hello-period: 30s, holdtime: 105s, sticky: true, standby: backup, round-trip: 53.566ms, drlb: off, bfd: off, host: {}}
  B: {address: 192.0.2.228, priority: 0, hello-period: 30s, holdtime: 105s, sticky: true, standby: backup, round-trip: 53.566ms, drlb: off, bfd: off, host: {join-latency: 583.031ms, spt-join-latency: 220.682ms, spt-switch: true, membership: 108.495659s}}
flows:
  - {group: 239.1.1.1, rp: 198.51.100.1, count: 1, sources: [198.51.100.7, 198.51.100.8]}
timeline:
  - {at: 26.675ms, start: A}
  - {at: 3.622787s, start: B}
  - {at: 160.33783s, unreachable: {A: all}}
  - {at: 220.6677495s, link: {A: down}}
  - {at: 222.6997865s, link: {A: up}}
  - {at: 223.751759s, cut: {from: A, to: B}}
  - {at: 246.7639815s, unreachable: {A: none}}
  - {at: 269.776204s, heal: true}
  - {at: 512.52452s, expect: {max-abandoned: 0}}
