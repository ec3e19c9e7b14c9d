# A contradiction that three of the manuals share.
errata:
  - id: rs485-overvoltage
    path: hardware.rs485.rows.overvoltage.value
    printed: 30 V
    source: "1.1"
    reason:
      en: The table in chapter 2 gives 40 V, and is the more detailed. Stay below 30 V to satisfy both.
      zh: 第二章的参数表更详细，写的是 40 V。保持在 30 V 以下即可同时满足两者。
