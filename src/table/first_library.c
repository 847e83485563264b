/* The library of the first release, as far as its fingerprints depended on it. These lists never change. */
#include "table/first_library.h"

#include <stdlib.h>

#include "table/word_list.h"

static const struct {
    bool calls_unseen;
    const char *leads_to, *predicates;
} groups[] = {
    {false, NULL,
     "!/0 #</2 #=/2 #=</2 #>/2 #>=/2 #\\=/2 :/2 </2 =../2 =/2 =:=/2 =</2 ==/2 =@=/2 =\\=/2 >/2 >=/2 ?=/2 "
     "@</2 @=</2 @>/2 @>=/2 C/3 \\=/2 \\==/2 \\=@=/2 abolish/1 abolish_all_tables/0 "
     "abolish_module_tables/1 abolish_monotonic_tables/0 abolish_nonincremental_tables/0 "
     "abolish_private_tables/0 abolish_shared_tables/0 abolish_table_call/1 abolish_table_call/2 "
     "abolish_table_subgoals/1 abolish_table_subgoals/2 abort/0 abort/1 abs/2 absmember/2 "
     "absolute_file_name/2 absolute_file_name/3 acyclic_term/1 add_to_heap/4 all_different/1 "
     "all_distinct/1 alpha_to_lower/3 append/1 append/3 arg/3 assert/1 assert/2 asserta/1 asserta/2 "
     "assertz/1 assertz/2 assoc_to_keys/2 assoc_to_list/2 assoc_to_values/2 at_end_of_stream/0 "
     "at_end_of_stream/1 atom/1 atom/3 atom_chars/2 atom_codes/2 atom_concat/3 atom_length/2 "
     "atom_number/2 atom_prefix/2 atom_string/2 atom_to_chars/2 atomic/1 atomic_concat/3 "
     "atomic_list_concat/2 atomic_list_concat/3 atomics_to_string/2 atomics_to_string/3 attvar/1 "
     "b_getval/2 b_setval/2 between/3 blank/2 blanks/2 blanks_to_nl/2 blob/2 call/1 call/10 call/11 "
     "call/12 call/2 call/3 call/4 call/5 call/6 call/7 call/8 call/9 callable/1 catch/3 char_code/2 "
     "char_type/2 chr_leash/1 chr_notrace/0 chr_trace/0 circuit/1 clause/2 clause/3 close/1 close/2 "
     "closetail/1 clp_type/2 clumped/2 code_type/2 comma_length/2 comma_list/2 comma_member/2 "
     "comma_to_list/2 compare/3 compound/1 compound_name_arguments/3 compound_name_arity/3 concat/3 "
     "concat_atom/2 concat_atom/3 conget/2 connect_ugraph/3 conset/2 contains_term/2 contains_var/2 "
     "context_module/1 copy_term/2 copy_term/4 copy_term_nat/2 cputime/1 csv_read_file/2 csv_read_file/3 "
     "csym/3 csymf/3 current_arithmetic_function/1 current_chr_constraint/1 current_flag/1 "
     "current_input/1 current_output/1 current_table/2 cyclic_term/1 debug/0 del_assoc/4 del_attr/2 "
     "del_attrs/1 del_max_assoc/4 del_min_assoc/4 delete/3 delete_file/1 delete_from_heap/4 dif/2 "
     "digit/3 digits/3 directory_files/2 display/1 displayq/1 divmod/4 domain_error/2 downcase_atom/2 "
     "duplicate_term/2 element/3 empty_assoc/1 empty_heap/1 entailed/1 eol/2 eos/2 erase/1 "
     "existence_error/2 existence_error/3 exists_directory/1 exists_file/1 fail/0 false/0 fd_degree/2 "
     "fd_dom/2 fd_inf/2 fd_size/2 fd_sup/2 fd_var/1 find_chr_constraint/1 flag/3 flatten/2 float/1 "
     "float/3 float_class/2 flush/0 flush_output/0 flush_output/1 fmt_write/2 fmt_write/3 "
     "fmt_write_string/3 for/3 format/1 format/2 format/3 format_to_chars/3 format_to_codes/3 "
     "format_to_codes/4 free_of_term/2 free_of_var/2 free_variables/2 functor/3 functor/4 "
     "garbage_collect/0 garbage_collect_atoms/0 garbage_collect_clauses/0 gen_assoc/3 gen_nb_set/2 "
     "genarg/3 get/1 get/2 get0/1 get0/2 get_assoc/3 get_assoc/5 get_attr/3 get_attrs/2 get_byte/1 "
     "get_byte/2 get_char/1 get_char/2 get_code/1 get_code/2 get_flag/2 get_from_heap/4 "
     "get_string_code/3 get_time/1 getenv/2 ground/1 group_pairs_by_key/2 halt/0 halt/1 hash_term/2 "
     "head_name_arity/3 heap_size/2 heap_to_list/2 http_open/3 in/2 incr_table_update/0 ins/2 "
     "instantiation_error/1 integer/1 integer/3 intersection/3 is/2 is_alnum/1 is_alpha/1 is_ascii/1 "
     "is_assoc/1 is_attv/1 is_callable/1 is_cntrl/1 is_control_goal/1 is_csym/1 is_csymf/1 is_dict/1 "
     "is_digit/1 is_digit/3 is_endline/1 is_graph/1 is_heap/1 is_lambda/1 is_list/1 is_lower/1 "
     "is_most_general_term/1 is_newline/1 is_ordset/1 is_period/1 is_punct/1 is_quote/1 is_rbtree/1 "
     "is_set/1 is_space/1 is_stream/1 is_upper/1 is_white/1 ith/3 keysort/2 last/2 leash/1 length/2 "
     "line_position/2 list_to_ord_set/2 list_to_rbtree/2 load_foreign_library/1 make_directory/1 "
     "max_assoc/3 max_list/2 maybe/0 member/2 memberchk/2 merge/3 merge_heaps/3 merge_set/3 min_assoc/3 "
     "min_list/2 min_of_heap/3 min_of_heap/5 mkconj/3 mkdisj/3 most_general_goal/2 msort/2 name/2 "
     "nb_current/2 nb_delete/1 nb_getval/2 nb_linkarg/3 nb_linkval/2 nb_set_to_list/2 nb_setarg/3 "
     "nb_setval/2 neighbors/3 neighbours/3 nextto/3 nl/0 nl/1 nodebug/0 nonblank/3 nonblanks/3 "
     "nonground/2 nonvar/1 normalize_space/2 nospy/1 nospyall/0 not_exists/1 notrace/0 nth0/3 nth1/3 "
     "nth_integer_root_and_remainder/4 number/1 number/3 number_chars/2 number_codes/2 number_string/2 "
     "number_to_chars/2 numbervars/1 numbervars/3 numbervars/4 op/3 open/3 open/4 open_chars_stream/2 "
     "open_codes_stream/2 open_null_stream/1 open_string/2 ord_add_element/3 ord_del_element/3 "
     "ord_disjoint/2 ord_empty/1 ord_insert/3 ord_intersect/2 ord_intersect/3 ord_intersection/3 "
     "ord_intersection/4 ord_list_to_assoc/2 ord_list_to_rbtree/2 ord_memberchk/2 ord_selectchk/3 "
     "ord_seteq/2 ord_subset/2 ord_subtract/3 ord_symdiff/3 ord_union/3 ord_union/4 otherwise/0 "
     "pairs_keys/2 pairs_keys_values/3 pairs_values/2 peek_byte/1 peek_byte/2 peek_char/1 peek_char/2 "
     "peek_code/1 peek_code/2 peek_string/3 permission_error/3 phrase_from_file/2 pi_head/2 plus/3 "
     "prefix/2 print/1 print/2 process_create/3 prolog_load_context/2 prompt/2 prompt1/1 proper_length/2 "
     "proper_list/1 put/1 put/2 put_assoc/4 put_attr/3 put_byte/1 put_byte/2 put_char/1 put_char/2 "
     "put_code/1 put_code/2 raise_exception/1 random/1 rational/1 rational/3 rb_del_max/4 rb_del_min/4 "
     "rb_delete/3 rb_delete/4 rb_empty/1 rb_in/3 rb_insert/4 rb_insert_new/4 rb_keys/2 rb_lookup/3 "
     "rb_max/3 rb_min/3 rb_new/1 rb_next/4 rb_previous/4 rb_size/2 rb_update/4 rb_update/5 rb_visit/2 "
     "reachable/3 read_file_to_codes/3 read_file_to_string/3 read_file_to_terms/3 read_line_to_codes/2 "
     "read_line_to_string/2 read_stream_to_codes/2 read_string/3 read_string/5 real/1 remainder/3 "
     "rename_file/2 repeat/0 representation_error/1 reset_gensym/0 reset_gensym/1 resource_error/1 "
     "retract/1 retractall/1 reverse/2 same_functor/2 same_length/2 same_term/2 see/1 seeing/1 seen/0 "
     "select/3 select/4 selectchk/3 selectchk/4 semicolon_list/2 set_flag/2 set_input/1 set_output/1 "
     "set_prolog_flag/2 set_prolog_gc_thread/1 set_prolog_stack/2 set_random/1 set_stream/2 setarg/3 "
     "setenv/2 sformat/2 sformat/3 shell/1 shell/2 simple/1 singleton_heap/3 size_nb_set/2 skip/1 skip/2 "
     "sleep/1 sort/2 sort/4 source_location/2 split_string/4 spy/1 str_cat/3 str_length/2 "
     "stream_property/2 string/1 string/3 string_chars/2 string_code/3 string_codes/2 string_concat/3 "
     "string_length/2 string_lines/2 string_lower/2 string_to_atom/2 string_to_list/2 string_upper/2 "
     "string_without/4 structure/1 sub_atom/5 sub_string/5 sub_term/2 sub_var/2 subseq/3 subset/2 "
     "substring/4 subsumes/2 subsumes_chk/2 subsumes_term/2 subtract/3 succ/2 sum_list/2 sumlist/2 "
     "syntax_error/1 tab/1 tab/2 tcp_connect/3 tcp_socket/1 tell/1 telling/1 term_attvars/2 term_hash/2 "
     "term_singletons/2 term_size/2 term_variables/2 term_variables/3 text_concat/3 text_to_string/2 "
     "thread_create/2 thread_create/3 thread_self/1 throw/1 tmp_file/2 tnot/1 to_lower/2 to_upper/2 "
     "told/0 trace/0 tracing/0 transpose_pairs/2 trim_stacks/0 true/0 truncate/2 ttyflush/0 tuples_in/2 "
     "type_error/2 unifiable/3 unify_with_occurs_check/2 uninstantiation_error/1 union/3 upcase_atom/2 "
     "upper_lower/2 use_foreign_library/1 var/1 var_number/2 variant/2 variant_hash/2 variant_sha1/2 "
     "vertices/2 visible/1 walltime/1 white/2 whites/2 working_directory/2 write/1 write/2 "
     "write_canonical/1 write_canonical/2 write_length/3 write_ln/1 write_term/2 write_term/3 "
     "write_term_to_codes/3 write_to_chars/2 write_to_codes/2 write_to_codes/3 writef/1 writef/2 "
     "writeln/1 writeln/2 writeq/1 writeq/2 xdigit/3 xdigits/3 {}/1"},
    {true, NULL,
     "$/1 *->/2 ,/2 ->/2 ;/2 @/2 [|]/2 \\+/1 ^/2 absmerge/3 add_nb_set/2 add_nb_set/3 assertion/1 "
     "atom_to_term/3 autoload/1 call_cleanup/2 call_delays/2 call_residue_vars/2 call_tv/2 "
     "catch_with_backtrace/3 checklist/2 chr_show_store/1 complement/2 consult/1 convlist/3 "
     "create_prolog_flag/3 current_op/3 current_prolog_flag/2 del_edges/3 del_vertices/3 edges/2 "
     "empty_nb_set/1 ensure_loaded/1 exclude/3 fail_if/1 findall/3 findall/4 foldl/4 foldl/5 foldl/6 "
     "foldl/7 foldsubterms/4 forall/2 foreach/2 freeze/2 ignore/1 include/3 incr_assert/1 incr_asserta/1 "
     "incr_assertz/1 incr_retract/1 incr_retractall/1 list_to_heap/2 load_files/1 load_files/2 "
     "map_assoc/2 map_assoc/3 map_list_to_pairs/3 mapargs/3 maplist/2 maplist/3 maplist/4 maplist/5 "
     "maplist/6 maplist/7 mapsubterms/3 max_member/2 max_member/3 merge_options/3 min_member/2 "
     "min_member/3 not/1 notrace/1 on_exception/3 once/1 ord_intersection/2 partition/4 portray_clause/1 "
     "portray_clause/2 predsort/3 prolog_flag/2 rb_apply/4 rb_fold/4 rb_map/2 rb_map/3 read/1 read/2 "
     "read_from_chars/2 read_from_codes/2 read_term/2 read_term/3 read_term_from_atom/3 "
     "read_term_from_chars/3 read_term_from_codes/3 reexport/1 scanl/4 scanl/5 sequence/4 "
     "setup_call_cleanup/3 sk_not/1 sub_atom_icasechk/3 sublist/3 term_string/2 term_string/3 "
     "term_to_atom/2 term_to_codes/2 tfindall/3 time/1 transitive_closure/2 unknown/2 use_module/1 "
     "when/2 with_mutex/2 with_output_to/2 with_output_to_chars/2 with_output_to_codes/2 "
     "with_output_to_codes/3 xinteger/3 zcompare/3 |/2"},
    {false, "$record/2", "recorda/2 recorda/3 recorded/2 recorded/3 recordz/2 recordz/3"},
    {true, "$has_type/2",
     "#/\\/2 #<==/2 #<==>/2 #==>/2 #\\//2 #\\/1 #\\/2 //2 //3 //4 //5 //6 >>/2 >>/3 >>/4 >>/5 >>/6 >>/7 "
     ">>/8 >>/9 abolish/2 abolish_table_pred/1 abolish_table_pred/2 add_edges/3 add_vertices/3 "
     "aggregate/3 aggregate/4 aggregate_all/3 aggregate_all/4 answer_residual/2 append/2 apply/2 "
     "autoload/2 automaton/3 bagof/3 bb_inf/3 bb_inf/4 bounded_number/3 call_cleanup/3 call_dcg/3 "
     "call_nth/2 call_residual_program/2 chain/2 char_conversion/2 clocks_delay/2 clocks_delay/3 "
     "clocks_extrapolate/3 clocks_reset/3 compile_predicates/1 compose/3 cumulative/1 cumulative/2 "
     "current_char_conversion/2 current_predicate/1 current_predicate/2 dcg_translate_rule/2 "
     "delays_residual_program/2 delete_ith/4 discontiguous/1 disjoint2/1 dump/3 dynamic/1 dynamic/2 "
     "exists_source/1 extend_goal/3 failing_parameters/2 findnsols/4 findnsols/5 foreach/4 foreach/5 "
     "gensym/2 get_call/3 get_calls/3 get_residual/2 get_returns/2 get_returns_and_dls/3 "
     "get_returns_and_tvs/3 get_returns_for_call/2 global_cardinality/2 global_cardinality/3 group_by/4 "
     "indomain/1 inf/2 inf/4 instance/2 is_charlist/1 is_of_type/2 label/1 labeling/2 lex_chain/1 "
     "limit/2 list_to_assoc/2 list_to_set/2 max_var_number/3 maximize/1 maybe/1 maybe/2 meta_predicate/1 "
     "minimize/1 model_satisfies/3 model_size/2 model_state/2 multifile/1 must_be/2 nth0/4 nth1/4 "
     "nth_clause/3 numlist/3 occurrences_of_term/3 occurrences_of_var/3 offset/2 option/2 option/3 "
     "optional/4 ord_union/2 order_by/2 ordering/1 partition/5 permutation/2 phrase/2 phrase/3 "
     "print_message_lines/3 put_attrs/2 random/3 random_between/3 random_member/2 random_permutation/2 "
     "random_select/3 random_subseq/3 randseq/3 randset/3 reexport/2 scalar_product/4 select_option/3 "
     "select_option/4 sequence/5 sequence/7 serialized/2 set_test_options/1 setof/3 "
     "setup_call_catcher_cleanup/4 statistics/0 statistics/2 strip_module/3 style_check/1 sum/3 sup/2 "
     "sup/4 table/1 term_hash/4 thread_local/1 top_sort/2 top_sort/3 transpose/2 transpose_ugraph/2 "
     "ugraph_layers/2 ugraph_union/3 use_module/2 variant_get_residual/2 varnumbers/2 varnumbers/3 "
     "varnumbers_names/3 vertices_edges_to_ugraph/3"},
    {false, "$debug_topic/1", "debug/1 debug/3 debugging/1 nodebug/1"},
    {false, "$open_test_unit/2", "end_tests/1"},
    {true, "$has_type/2 $message/3", "message_to_codes/3 message_to_string/2"},
    {true, "$attribute_goals/4 $has_type/2",
     "copy_term/3 distinct/1 distinct/2 frozen/2 model_check/2 model_check/3 model_reaches/3 reduced/1 "
     "write_model_dot/1 write_model_dot/2 write_trace/1 write_trace_dot/1"},
    {true, "$has_type/2 $table_declaration/2",
     "call_with_depth_limit/3 call_with_inference_limit/3 call_with_time_limit/2 listing/0 listing/1 "
     "predicate_property/2 untable/1"},
    {true, "goal_expansion/2 goal_expansion/4", "expand_goal/2"},
    {true, "$has_type/2 $message/3 message_hook/3", "print_message/2"},
    {true, "$attribute_goals/4 $has_type/2 $record/2", "current_key/1"},
    {true, "$has_type/2 $open_test_unit/2 $test_unit/2", "begin_tests/1 begin_tests/2"},
    {true, "$attr_unify_hook/3 $attribute_goals/4 call/1", "tabled_call/1"},
    {true, "$has_type/2 $message/3 $test_unit/2 message_hook/3", "run_tests/1"},
    {false, "$attr_unify_hook/3 $attribute_goals/4 tnot/1 undefined/0", "undefined/0"},
    {true, "$attribute_goals/4 $has_type/2 $message/3 $test_unit/2 message_hook/3", "run_tests/0"},
    {true, "$has_type/2 goal_expansion/2 goal_expansion/4 term_expansion/2 term_expansion/4",
     "expand_term/2"},
    {true,
     "$auto_table/1 $chr_constraint/3 $chr_option/2 $chr_rule/5 $chr_type/2 $has_type/2 "
     "$initialization/4 $table_declaration/2",
     "initialization/1 initialization/2"},
    {true,
     "$auto_table/1 $chr_constraint/3 $chr_option/2 $chr_rule/5 $chr_type/2 $has_type/2 "
     "$table_declaration/2 goal_expansion/2 goal_expansion/4",
     "compile_aux_clauses/1"},

    /*
     * The fingerprints of ground models' tables covered the names in their clauses, so those names must
     * stay.
     */
    {true, "$attr_unify_hook/3 $attribute_goals/4 call/2 call/4 plain_states/5 require_plain/2",
     "plain_states/5"},
    {true,
     "$attr_unify_hook/3 $attribute_goals/4 arg/3 call/4 findall/3 numbered_states/3 sort/2 state_index/2 "
     "state_number/3",
     "plain_successors/4"},
    {true, "plain_states/5", "numbered_states/3"},
};

static const struct {
    uint64_t uses;
    const char *predicates;
} meta_predicates[] = {
    {0x1, "$/1 @/2 assertion/1 call/1 call_delays/2 call_nth/2 call_residual_program/2 "
          "call_residue_vars/2 call_tv/2 call_with_depth_limit/3 call_with_inference_limit/3 distinct/1 "
          "fail_if/1 ignore/1 initialization/1 initialization/2 not/1 not_exists/1 notrace/1 once/1 "
          "reduced/1 sk_not/1 tabled_call/1 time/1 tnot/1 with_output_to_chars/2 with_output_to_codes/2 "
          "with_output_to_codes/3"},
    {0x2, "call/2 checklist/2 exclude/3 include/3 map_assoc/2 maplist/2 partition/4 sublist/3"},
    {0x3, "call/3 convlist/3 map_assoc/3 map_list_to_pairs/3 mapargs/3 maplist/3 mapsubterms/3 "
          "max_member/3 min_member/3 partition/5"},
    {0x4, "call/4 foldl/4 foldsubterms/4 maplist/4 predsort/3 rb_fold/4 scanl/4 sequence/4"},
    {0x5, "call/5 foldl/5 maplist/5 scanl/5"},
    {0x6, "call/6 foldl/6 maplist/6"},
    {0x7, "call/7 foldl/7 maplist/7"},
    {0x8, "call/8"},
    {0xc, "call_dcg/3 phrase/2 phrase/3"},
    {0xd, "abolish/1 answer_residual/2 apply/2 assert/1 assert/2 asserta/1 asserta/2 assertz/1 assertz/2 "
          "clause/2 clause/3 dynamic/1 dynamic/2 nth_clause/3 predicate_property/2 retract/1 "
          "retractall/1"},
    {0x10, "//2 >>/2 ^/2 aggregate_all/3 call_with_time_limit/2 distinct/2 findall/3 findall/4 freeze/2 "
           "limit/2 offset/2 order_by/2 tfindall/3 when/2 with_mutex/2 with_output_to/2"},
    {0x11, "call_cleanup/2 forall/2 foreach/2"},
    {0x20, "//3 model_reaches/3 rb_map/2"},
    {0x30, "//4 rb_map/3"},
    {0x40, "//5"},
    {0x50, "//6"},
    {0xb0, "aggregate/3 bagof/3 setof/3"},
    {0xc1, "foreach/4"},
    {0xc4, "sequence/5"},
    {0xcc, "optional/4"},
    {0xd0, ">>/3 >>/4 >>/5 >>/6 >>/7 >>/8 >>/9"},
    {0x100, "aggregate_all/4 findnsols/4 findnsols/5 group_by/4"},
    {0x101, "call_cleanup/3 catch/3 catch_with_backtrace/3"},
    {0x110, "on_exception/3"},
    {0x111, "setup_call_cleanup/3"},
    {0x300, "rb_apply/4"},
    {0xb00, "aggregate/4"},
    {0xcc1, "foreach/5"},
    {0x1011, "setup_call_catcher_cleanup/4"},
    {0xcc4c, "sequence/7"},
};

struct first_entry first_library_find(const struct engine *engine, const struct predicate *predicate)
{
    struct first_entry entry = {0};
    if (module_of_clauses(predicate) != ATOM_SYSTEM)
        return entry;
    char buffer[WORD_SIZE];
    struct text indicator = indicator_word(engine, predicate->functor, buffer);
    for (size_t i = 0; i < count_of(groups) && !entry.is_listed; i++)
        if (word_list_has(groups[i].predicates, indicator))
            entry = (struct first_entry){true, groups[i].calls_unseen, groups[i].leads_to};
    for (size_t i = 0; i < count_of(meta_predicates) && entry.is_listed; i++)
        if (word_list_has(meta_predicates[i].predicates, indicator))
            entry.meta_uses = meta_predicates[i].uses;
    return entry;
}

bool is_newer_than_first_library(const struct engine *engine, const struct predicate *library)
{
    return !first_library_find(engine, library).is_listed;
}

bool first_entry_leads_to(const struct engine *engine, const struct first_entry *entry,
                          const struct predicate *callee)
{
    char buffer[WORD_SIZE];
    return word_list_has(entry->leads_to, indicator_word(engine, callee->functor, buffer));
}

void first_entry_visit(struct engine *engine, const struct first_entry *entry,
                       void (*visit)(void *context, struct predicate *callee), void *context)
{
    for (const char *word = entry->leads_to; word && *word;) {
        char name[WORD_SIZE];
        char *end;
        size_t length = strcspn(word, "/");
        snprintf(name, sizeof name, "%.*s", (int)length, word);
        visit(context, library_predicate(engine, name, strtoul(word + length + 1, &end, 10)));
        word = end + (*end == ' ');
    }
}
