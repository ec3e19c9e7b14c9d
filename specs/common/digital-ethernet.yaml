# The two all-digital Ethernet modules, whose manuals share their mistakes too.
include: [module.yaml, outputs.yaml, relays.yaml, ethernet.yaml, io-mapping.yaml]

options:
  consumer: {label: {en: Consumer grade, zh: 民用级}, source: "1.3"}

errata:
  - id: counter-rate
    path: hardware.inputs.rows.counter_rate.value
    printed: 1 kHz
    source: "1.1"
    points: [counters]
    reason:
      en: The table of input data says that more than 200 Hz is not supported. The lower figure is the safe one.
      zh: 输入参数表写明不支持 200 Hz 以上。取较低值更稳妥。

assumptions:
  - id: screenshot
    source: "5.2.2"
    assume: {en: The Modbus Poll screenshot says nothing of this model., zh: Modbus Poll 截图与本型号无关。}
    reason: {en: It shows a serial module with four outputs., zh: 截图中是一款四路输出的串口模块。}
