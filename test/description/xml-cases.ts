const machine = (body: string, declarations = '') => `<!DOCTYPE machine [${declarations}]>
<machine name="m"><memory name="mem" unit="8" size="256"/><register name="r" type="u8"/>
<instruction mnemonic="nop"/>${body}</machine>`;
const doc = (text: string, declarations?: string) => machine(`<doc>${text}</doc>`, declarations);
const LONG_NAME = 'n'.repeat(40);

/** Well-formed descriptions, in which a parser could go wrong. */
export const WELL_FORMED: Record<string, string> = {
  references: doc('&lt;&gt;&amp;&quot;&apos;&#65;&#x42;&#x1F600; &amp;lt; &#38;amp; a > b'),
  sections: doc('a<![CDATA[<&amp;]]><![CDATA[]]>b<!-- <c> & " -->c<?tool it\'s ?>d'),
  'numbers as text': machine('<instruction mnemonic="007" doc="0x10"><doc> true </doc><doc>1e3</doc></instruction>'),
  attributes: machine(
    `<instruction\tmnemonic = 'a"b' doc="x='/>' &#10;&#9;/"\n/><instruction mnemonic="c" doc="" ></instruction >`,
  ),
  'entities in entities': doc('&b; &b;', '<!ENTITY b "&a;&amp;&a;"><!ENTITY a \'x"&lt;y\'>'),
  'an entity in an attribute': machine('<instruction mnemonic="&q;"/>', `<!ENTITY q "a&#34;'&lt;">`),
  'empty entities': doc('&e;<!-- -->&e;<![CDATA[a]]>&e;', '<!ENTITY e "">'),
  'long names': doc(
    `&${LONG_NAME}; &b; &#${'0'.repeat(40)}60;`,
    `<!ENTITY ${LONG_NAME} "&amp;lt;"><!ENTITY b "&${LONG_NAME};">`,
  ),
  "JavaScript's own names": doc('&__proto__;&constructor;', '<!ENTITY __proto__ "a"><!ENTITY constructor "b">'),
  'an entity like a script': doc('&s;', '<!ENTITY s "javascript:onload=1 $&amp;">'),
  'a predefined entity, declared': doc('&lt;', '<!ENTITY lt "&#38;#60;">'),
};

/** More of them, whose entities must be read a second time where they are used. */
export const READ_TWICE: Record<string, string> = {
  'an element in an entity': machine(
    '&i;',
    `<!ENTITY i '<instruction mnemonic="a"><code>r = 1 &lt; 2</code></instruction>'>`,
  ),
  'markup in nested entities': machine(
    '<instruction mnemonic="a">&two;</instruction>',
    '<!ENTITY two "&one; &one;"><!ENTITY one "<code>r += &n;</code>"><!ENTITY n "1">',
  ),
  'markup spelt with numbers': machine('&i;', '<!ENTITY i "&#60;instruction mnemonic=&#34;a&#34;/>">'),
  'CDATA in an entity': machine(
    '<instruction mnemonic="a"><code>r = &c;</code></instruction>',
    '<!ENTITY c "<![CDATA[r < 2]]>">',
  ),
  'a comment in an entity': doc('&c;', '<!ENTITY c "a<!-- b -->c">'),
  'rows in an entity': machine(
    '<template columns="n"><instruction mnemonic="${n}"/>&rows;</template>',
    '<!ENTITY rows "<rows>a\nb</rows>">',
  ),
  'an ampersand escaped twice': doc('&and;', '<!ENTITY and "&#38;#38;&#38;amp;">'),
};

/** Other tools refuse these or read them otherwise, and descriptions of format 1 may rely on them. */
export const TOLERATED: Record<string, string> = {
  'a comparison in an entity': machine(
    '<instruction mnemonic="a"><code>r = &c;</code></instruction>',
    '<!ENTITY c "r <2 &#38; 1">',
  ),
  'HTML in an entity': doc('&b;', '<!ENTITY b "<b>bold</b> and <code>x</code>">'),
  'markup in an attribute': machine('<instruction mnemonic="a" doc="&b;"/>', '<!ENTITY b "<doc/>">'),
  'an entity declared twice': doc('&a;', '<!ENTITY a "first"><!ENTITY a "second">'),
  'control characters': doc('&#1;&#xD800;&a;', '<!ENTITY a "&#2;&#13;.">'),
  'line ends in an attribute': machine('<instruction mnemonic="a" doc="one\n\ntwo\tthree"/>'),
  "other tools' attributes": machine('<instruction mnemonic="a" x:y="&" x:y="2"/>'),
  'the end of CDATA in text': doc(']]> <!-- -- -->'),
};
