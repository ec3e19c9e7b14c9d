# What the manuals of both four-output modules get wrong.
errata:
  - id: preset-unused-bits
    path: points.safe_presets.description
    printed: {en: Bits 15-14 are unused., zh: 第 15-14 位不使用。}
    source: "6.3"
    reason:
      en: Four outputs leave bits 15-4 unused, as the table of the mask register says.
      zh: 只有四路输出，不使用的应是第 15-4 位，屏蔽寄存器的表格正是这样写的。

assumptions:
  - id: no-consumer-grade
    source: "1.3"
    assume: {en: Only the industrial grade is sold., zh: 只有工业级在售。}
    reason:
      en: Chapter 2 has figures for a consumer grade, but there is no order code for it.
      zh: 第二章列有民用级参数，但没有相应的订购型号。
