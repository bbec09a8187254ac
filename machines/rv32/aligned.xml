<!-- For variants whose loads and stores must be aligned. Their address is worked out in a stage called X. -->
<part>
  <template columns="kind mask names">
    <instruction mnemonic="${names}" amend="true">
      <code at="X">if (address &amp; ${mask}) fault(${kind}, address)</code>
    </instruction>
    <rows>
      misalignedLoad   1  lh lhu
      misalignedLoad   3  lw c.lw*
      misalignedStore  1  sh
      misalignedStore  3  sw c.sw*
    </rows>
  </template>
</part>
