name: Two of ours lose an Assert to another make, and do not take turns
seed: 18875
routers:
  B: {address: 192.0.2.139, model: rfc7761, priority: 1, hello-period: 30s, holdtime: 105s, sticky: true, standby: all, drlb: off, bfd: off, host: {}}
  C: {address: 192.0.2.44, priority: 1, hello-period: 30s, holdtime: 105s, sticky: true, standby: backup, drlb: off, bfd: off, host: {}}
  D: {address: 192.0.2.87, priority: 1, hello-period: 30s, holdtime: 105s, sticky: true, standby: backup, drlb: off, bfd: off, host: {}}
flows:
  - {group: 232.1.1.1, source: 198.51.100.7, count: 1}
timeline:
  - {at: 118us, start: C}
  - {at: 145us, start: D}
  - {at: 5.153ms, start: B}
  - {at: 151s, expect: {max-needless-gap: 14.07s, max-abandoned: 0, max-own-overlap: 70ms, max-unnoticed: 70s}}
  - {at: 291.937695s, expect: {max-needless-gap: 119.07s, max-abandoned: 0, max-own-overlap: 65.07s, max-unnoticed: 70s}}
  - {at: 313.002149s, downstream: {via: D}}
  - {at: 361.237362s, expect: {max-needless-gap: 14.07s, max-abandoned: 0, max-own-overlap: 70ms, max-unnoticed: 70s}}
  - {at: 378.608504s, downstream: none}
  - {at: 389.700485s, downstream: {via: C}}
  - {at: 569.58672s, expect: {max-needless-gap: 119.07s, max-abandoned: 0, max-own-overlap: 65.07s, max-unnoticed: 70s}}
  - {at: 778.693525s, expect: {max-needless-gap: 119.07s, max-abandoned: 0, max-own-overlap: 70ms, max-unnoticed: 70s}}
