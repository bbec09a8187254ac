<machine name="mistakes" format="1">
  <memory name="mem" unit="8" size="16"/>
  <register name="a" type="u8"/>
  <pipeline kind="exposed" stages="EX1 EX2"/>
  <operandKind name="UNUSED" type="u4"/>
  <template columns="name stage">
    <instruction mnemonic="${name}"><code at="${stage}">a = 1</code></instruction>
    <rows>
      right  EX1
      wrong  EX22
    </rows>
  </template>
</machine>
