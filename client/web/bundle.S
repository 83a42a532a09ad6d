// The page's files, as build.js packs them. Without BUNDLE there are none.
        .section .rodata
        .global tarski_workbench_begin, tarski_workbench_end
tarski_workbench_begin:
#ifdef BUNDLE
        .incbin BUNDLE
#endif
tarski_workbench_end:
        .section .note.GNU-stack, "", %progbits
