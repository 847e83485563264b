/*
 * The built-ins of library(clpb). They keep no state: each runs a program that builds one diagram, and gives
 * that as a term '$clpb'(Operands, Nodes).
 *
 * An operand is a variable or an atom. Nodes is 0 or 1, or else a tuple with three integers for each node:
 * the place of its operand, from 0, and its low and high children. The constants are nodes 0 and 1, the
 * others are numbered from 2 and follow their children, and the last is the root. Under one order of
 * operands, equal functions are equal terms.
 *
 * A program is a list of instructions for a stack of diagrams:
 *
 *   operand(Term)              pushes that of 0, 1, a variable or an atom
 *   '$clpb'(Operands, Nodes)   pushes this one, whose operands may since have been bound or unified
 *   connective(Table)          replaces A and B by the function whose value is bit 2 * A + B of Table
 *   count(Truths)              replaces N diagrams by the function whose value, where exactly K of them
 *                              are true, is item K of the N + 1 Truths, counted from 0
 *   exists(Operands)           quantifies these operands away in the top diagram
 *
 * Order lists each operand of a program once, with the variables before the atoms.
 */
#ifndef SLGD_DOMAIN_BOOLEAN_BOOLEANS_H
#define SLGD_DOMAIN_BOOLEAN_BOOLEANS_H

#include "compile/builtin.h"

extern const struct builtin boolean_builtins[];

#endif
