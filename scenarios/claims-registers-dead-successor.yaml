name: The new DR dies before a drain's last flow has moved
seed: 24509
routers:
  A: {address: 192.0.2.127, priority: 4000000000, hello-period: 10s, holdtime: 35s, sticky: true, standby: backup, drlb: off, bfd: off, host: {}}
  C: {address: 192.0.2.94, priority: 1, hello-period: 10s, holdtime: 35s, sticky: true, standby: backup, round-trip: 1s, drlb: {group-mask: 255.255.255.240, source-mask: 0.7.240.0, rp-mask: 255.255.255.224}, bfd: off, host: {}}
  D: {address: 192.0.2.246, priority: 1, hello-period: 10s, holdtime: 35s, sticky: true, standby: backup, drlb: {group-mask: 255.252.0.0, source-mask: 255.255.255.240, rp-mask: 0.7.224.0}, bfd: off, host: {}}
flows:
  - {group: 239.1.1.1, rp: 198.51.100.1, count: 1, sources: [198.51.100.7, 198.51.100.8]}
timeline:
  - {at: 17us, start: C}
  - {at: 2.231592s, start: D}
  - {at: 3.056849s, start: A}
  - {at: 70.154292s, drain: A}
  - {at: 70.239966s, crash: D}
  - {at: 123.450309s, expect: {max-abandoned: 0}}
