<?xml version="1.0" encoding="UTF-8"?>
<part>
  <doc>The assembly language: that of GNU as, with SPIM's spellings and memory layout.</doc>

  <assembly comment="#" registerPrefix="$" localPrefix="$L .L" optionalCommas="true" entry="__start _start main"
            push=".set push" pop=".set pop">
    <section name=".text"   address="0x00400000"/>
    <section name=".data"   address="0x10010000"/>
    <section name=".rodata" align="16" holds=".rdata"/>
    <section name=".sdata"  align="16" holds=".sbss" afterTable="true"/>
    <section name=".bss"    align="16"/>

    <data name=".half .hword .short" type="u16" aligned="true"/>
    <data name=".word .int .long"    type="u32" aligned="true"/>
    <data name=".dword .quad"        type="u64" aligned="true"/>
    <data name=".float .single"      type="f32" aligned="true"/>
    <data name=".double"             type="f64" aligned="true"/>

    <mode name="reorder" default="on" on=".set reorder" off=".set noreorder" fillSlots="nop"/>

    <ignore>
      .abicalls, .aent, .end, .ent, .extern, .fmask, .frame, .gnu_attribute, .insn, .mask, .module, .nan legacy, .option,
      .reloc, .set at, .set noat, .set macro, .set nomacro, .set volatile, .set novolatile, .set nomips16,
      .set nomicromips, .set hardfloat, .set oddspreg, .set nooddspreg, .set mips0, .set mips1, .set mips2, .set mips32,
      .set mips32r2
    </ignore>
  </assembly>

  <operator name="%hi">u16((value + 0x8000) >> 16)</operator>
  <operator name="%lo">s16(value)</operator>

  <!-- Position-independent code finds addresses in a table, through $gp. A local symbol's entry holds only its page.
       Small data follows the table, as with GNU ld, so that $gp reaches both. -->

  <symbol name="_gp">tableStart + 0x7ff0</symbol>
  <symbol name="__gnu_local_gp">_gp</symbol>

  <operator name="%got">entry(global(value) ? value : %hi(value) &lt;&lt; 16) - _gp</operator>
  <operator name="%call16">entry(value) - _gp</operator>
  <operator name="%gp_rel">value - _gp</operator>

  <pseudo mnemonic=".cpload" syntax="rs">lui $gp, %hi(_gp - pc); addiu $gp, $gp, %lo(_gp - pc); addu $gp, $gp, rs</pseudo>
  <pseudo mnemonic=".cprestore" syntax="word">sw $gp, word($sp)</pseudo>
  <pseudo mnemonic=".cpadd" syntax="rd">addu rd, rd, $gp</pseudo>
  <pseudo mnemonic=".gpword" syntax="word">.word word - _gp</pseudo>
</part>
