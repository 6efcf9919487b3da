const words = <const T extends string>(text: T): Words<T>[] => text.split(' ') as Words<T>[];
type Words<T extends string, Found = never> = T extends `${infer Head} ${infer Rest}`
  ? Words<Rest, Found | Head>
  : Found | T;

const directions = words('input output inout');
const netTypes = words('wire uwire tri tri0 tri1 wand triand wor trior trireg supply0 supply1');
const strengths = words('strong0 strong1 pull0 pull1 weak0 weak1 highz0 highz1 small medium large');
const gates = [
  ...words('and nand or nor xor xnor buf not bufif0 bufif1 notif0 notif1 pullup pulldown'),
  ...words('nmos pmos rnmos rpmos cmos rcmos tran rtran tranif0 tranif1 rtranif0 rtranif1'),
];
const binaryOperators = words('** * / % + - << >> <<< >>> < <= > >= == != === !== ==? !=? & ^ ~^ | && ||');
const unaryOperators = words('+ - ! ~ & ~& | ~| ^ ~^');
const compoundAssignments = words('+= -= *= /= %= &= |= ^= <<= >>= <<<= >>>=');

// Only the words that the grammar needs are reserved, so older designs may go on using the others as names.
export const verilogKeywords = [
  ...directions,
  ...netTypes,
  ...strengths,
  ...gates,
  ...words('module macromodule endmodule primitive endprimitive table endtable specify endspecify'),
  ...words('parameter localparam specparam defparam genvar generate endgenerate function endfunction task endtask'),
  ...words('reg integer time real realtime event signed unsigned scalared vectored automatic'),
  ...words('assign deassign force release always initial begin end fork join if else case casez casex endcase'),
  ...words('default for while repeat forever wait disable posedge negedge edge'),
];

export const systemVerilogKeywords = [
  ...words('logic bit byte shortint int longint shortreal string chandle void enum struct union packed typedef type'),
  ...words('var const static ref package endpackage import export always_comb always_ff always_latch final'),
  ...words('unique unique0 priority inside iff do foreach break continue return join_any join_none with'),
  ...words('assert assume cover restrict expect property endproperty sequence endsequence let bind alias'),
  ...words('class endclass virtual interface endinterface program endprogram checker endchecker'),
  ...words('covergroup endgroup clocking endclocking randcase randsequence timeunit timeprecision'),
];

export const punctuation = [
  ...binaryOperators,
  ...unaryOperators,
  ...compoundAssignments,
  ...words("( ) [ ] { } '{ ' , ; : :: . # ## @ = ? +: -: ++ -- -> ->> $"),
];

/** Tokens whose text varies. Each name is how a message speaks of it. */
const classes = [
  'a name',
  'a system name',
  'an integer',
  'a based number',
  'a fill literal',
  'a real number',
  'a time',
  'a string',
  'a table symbol',
  'a stray character',
] as const;

export const tokenKinds = [...new Set([...classes, ...verilogKeywords, ...systemVerilogKeywords, ...punctuation])];
export type TokenKind = (typeof tokenKinds)[number];

export const kindNumbers = new Map<string, number>(tokenKinds.map((kind, number) => [kind, number]));

/** Sets of tokens that the grammar treats alike. */
export const categories = {
  'a direction': directions,
  'a net type': netTypes,
  'a strength': [...strengths, ...words('supply0 supply1')],
  'a gate': gates,
  'a signing': words('signed unsigned'),
  'a lifetime': words('automatic static'),
  'an integer type': words('reg logic bit byte shortint int longint integer time'),
  'a real type': words('real realtime shortreal'),
  'an opaque type': words('event chandle'),
  'an aggregate': words('struct union'),
  'a net option': words('scalared vectored'),
  'a module keyword': words('module macromodule'),
  'a parameter keyword': words('parameter localparam specparam'),
  'a process keyword': words('always always_comb always_ff always_latch initial'),
  'a case keyword': words('case casez casex'),
  'a qualifier': words('unique unique0 priority'),
  'a jump': words('break continue'),
  'a join': words('join join_any join_none'),
  'an override': words('force release assign deassign'),
  'an edge': words('posedge negedge edge'),
  'an event separator': words('or ,'),
  'a trigger': words('-> ->>'),
  'an assertion': words('assert assume cover restrict expect'),
  'a verification block': words('property sequence covergroup clocking checker'),
  'an inert keyword': words('timeunit timeprecision let export'),
  'a prefix': [...unaryOperators, ...words('(')],
  'an operator': [...binaryOperators, ...words('? : =')],
  'an assignment operator': [...compoundAssignments, ...words('= <=')],
  'an increment': words('++ --'),
  'a range separator': words(': +: -:'),
  'a stream direction': words('<< >>'),
  'a delay value': ['an integer', 'a real number', 'a time'],
} satisfies Record<string, readonly TokenKind[]>;

export type Category = keyof typeof categories;
