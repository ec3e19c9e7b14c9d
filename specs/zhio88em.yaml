zhgen: 1
device: ZHIO88EM
title: {en: Ethernet module with 8 digital inputs and 8 outputs, zh: 以太网 8 路开关量输入 8 路开关量输出模块}
include: [common/digital-ethernet.yaml]
identity: {value: 0x40a4}

variants:
  ZHIO88EM-R:  [relay, industrial]
  ZHIO88EM-N:  [npn, industrial]
  ZHIO88EM-P:  [pnp, industrial]
  ZHIO88EM-RC: [relay, consumer]
  ZHIO88EM-NC: [npn, consumer]
  ZHIO88EM-PC: [pnp, consumer]

functions:
  1: [0x300-0x30f]
  2: [0x310-0x317]
  3: [0x0-0x18, 0x100-0x10b, 0x300-0x31f]
  4: {same_as: 3}
  5: [0x300-0x30f]
  6: [0x100-0x10b, 0x300-0x30f, 0x31b-0x31f]
  15: [0x300-0x30f]
  16: [0x2-0xb, 0x10-0x15, 0x100-0x10b, 0x300-0x307, 0x31b-0x31f]

points:
  firmware:              {raw_range: 0x200, default: 0x200}
  unused:                {address: 0xc, count: 4, access: r, reserved: true, source: "6.3"}
  ip_address:            {source: "6.3.10"}
  counters:              {address: 0x100, count: 8, access: rw, source: "6.3"}
  user_register:         {address: 0x108, access: rw, source: "6.3"}
  safe_mask:             {address: 0x109, count: 8, access: rw, source: "6.3.2"}
  safe_trigger:          {address: 0x10a, access: rw, source: "6.3.3"}
  safe_presets:          {address: 0x10b, count: 8, access: rw, source: "6.3.4"}
  outputs:               {address: 0x300, count: 8, access: rw, table: [coil, holding], source: "6.3.5"}
  power_on_outputs:      {address: 0x308, count: 8, access: rw, table: [coil, holding], source: "6.3"}
  inputs:                {address: 0x310, count: 8, access: r, table: [discrete, holding], source: "6.3.8"}
  outputs_word:          {address: 0x318, access: r, raw_range: 0-0xff, source: "6.3.6"}
  power_on_outputs_word: {address: 0x319, access: r, raw_range: 0-0xff, source: "6.3.7"}
  inputs_word:           {address: 0x31a, access: r, raw_range: 0-0xff, source: "6.3.9"}
  counter_edges:         {address: 0x31b, count: 8, access: rw, raw_range: 0-0xff, source: "6.3.1"}
  upload:                {address: 0x31c, access: rw, source: "6.3, 6.5"}
  upload_address:        {address: 0x31d, access: rw, source: "6.3"}
  upload_port:           {address: 0x31f, access: rw, source: "6.3"}

frames:
  upload:
    length: 0x18
    content: {name: 4, outputs: 1, inputs: 1, counters: 16, user_register: 2}

sources:
  interfaces.tcp: "2.4, 6.1.1, 6.4"
  behaviours.edge_counters: "6.3.1"
  behaviours.power_on_outputs: "6.3.7"
  behaviours.safe_output: "6.3.2-6.3.4"
  behaviours.dhcp: "2.4, 6.3.10"

hardware:
  inputs: {source: "2.2"}
  relays: {rows: {contacts: {value: 8 × Form A}}}
  transistors: {source: "2.3.2, 2.3.3"}
  ethernet: {source: "2.4"}
  general: {source: "2.5", rows: {current: {value: < 140 mA}}}
  terminals:
    rows:
      inputs: {label: DI1-DI8}
      outputs: {label: DO1-DO8}
      output_commons: {label: COM1-COM8}
      unconnected: {label: NC, value: {en: Not connected., zh: 空端子。}}
  leds:
    rows: {inputs: {label: DI1-DI8}, outputs: {label: DO1-DO8}, ethernet: {label: COM}}

errata:
  - id: fc2-backwards
    path: functions.2
    printed: [0x310-0x307]
    source: "6.1"
    reason:
      en: The range runs backwards. The register list has the eight inputs at 0x310-0x317.
      zh: 该范围首尾颠倒。寄存器列表中八路输入位于 0x310-0x317。
  - id: fc5-too-wide
    path: functions.5
    printed: [0x300-0x31f]
    source: "6.1"
    points: [inputs]
    reason: &not-coils
      en: Above 0x30f are inputs and whole words, which are not coils. Function 1 stops at 0x30f too.
      zh: 0x30f 以上是输入和整字寄存器，不是线圈。功能码 1 也只到 0x30f。
  - id: fc15-too-wide
    path: functions.15
    printed: [0x300-0x31f]
    source: "6.1"
    points: [inputs]
    reason: *not-coils
  - id: fc6-read-only
    path: functions.6
    printed: [0x100-0x10b, 0x300-0x30f, 0x318-0x319, 0x31b-0x31f]
    source: "6.1"
    reason:
      en: The register list calls 0x318-0x319 read-only, so they are never written.
      zh: 寄存器列表将 0x318-0x319 列为只读，因此不写入。
  - id: fc16-read-only
    path: functions.16
    printed: [0x2-0xc, 0x10-0x18, 0x100-0x10b, 0x300-0x307, 0x318-0x319, 0x31b-0x31f]
    source: "6.1"
    reason:
      en: The register list calls 0xc (reserved), 0x16-0x18 (the MAC address) and 0x318-0x319 read-only, so they are never written.
      zh: 寄存器列表将 0xc（保留）、0x16-0x18（MAC 地址）和 0x318-0x319 列为只读，因此不写入。
  - id: output-leds
    path: hardware.leds.rows.outputs.value
    printed: {en: Shows the state of the inputs., zh: 指示输入的状态。}
    source: "3.3"
    reason:
      en: The row's name and its last two sentences are about outputs.
      zh: 该行的名称和后两句说的都是输出。

assumptions:
  - id: fc16-stops-early
    points: [power_on_outputs]
    source: "6.1"
    assume:
      en: Function 16 stops at 0x307, as printed, although function 6 goes on to 0x30f.
      zh: 功能码 16 按原文只到 0x307，尽管功能码 6 可到 0x30f。
    reason:
      en: Functions 5, 6 and 15 reach the power-on states, so nothing depends on it.
      zh: 功能码 5、6、15 都能写上电状态，因此没有影响。
  - id: upload-bits
    points: [upload]
    source: "6.5, 6.6"
    assume: {en: The upload register has the bits of the ZHIO1616EM's., zh: 自动上传属性寄存器的各位与 ZHIO1616EM 相同。}
    reason:
      en: This manual has no bit table for it. Its example 0xA002 agrees with that layout.
      zh: 本说明书没有该寄存器的位表，其示例 0xA002 与该布局相符。
  - id: safe-output-condition
    points: [safe_trigger]
    source: "6.3.3"
    assume: {en: Any Modbus request restarts the safe-output delay., zh: 任何 Modbus 请求都会使安全输出重新计时。}
    reason: {en: The manual gives the delay but no condition., zh: 说明书只给出延时，没有给出条件。}
  - id: no-rs485
    source: "5.1"
    assume: {en: The module has no RS485 port., zh: 本模块没有 RS485 接口。}
    reason:
      en: One sentence resets such a port, but no terminal or register has it.
      zh: 有一句提到初始化 RS485 接口，但端子和寄存器中都没有它。
