#include "common/decode/compose.h"

#include "common/decode/phrase.h"
#include "common/decode/reading.h"
#include "common/decode/typed_value.h"

enum {
    MOST_WORDS = SICP_MAX_DATA + 64, /* a word for each byte, and the names */
    LONGEST_NAME = 8,                /* of a command, in words */
};

typedef struct {
    const sicp_catalog *catalog;
    const sicp_dialect_table *dialect;
    bool is_old;
    sicp_kind kind;
    bool is_by_value;         /* the first words name one of a command's values, and not the command */
    bool may_leave_out;       /* any value that the command's report gives */
    const sicp_frame *report; /* to take those from; NULL for placeholders */
} context;

/* A command that the first words may name. */
typedef struct {
    const sicp_command *command;
    const sicp_choice *label; /* if they name what it asks for */
    sicp_match match;
} candidate;

/* Values */

typedef struct {
    char *const *words;           /* those that are left */
    const sicp_param *last_typed; /* NULL until a value has been given */
    bool must_be_named;           /* a value was left out, so the next must say whose it is */
    bool has_left_out;
} position;

typedef struct {
    const context *context;
    const sicp_command *command;
    const sicp_choice *label;
    position at;

    /* The failure that came furthest. */
    char *const *stuck_at;
    const sicp_param *stuck_on;    /* NULL for words left over */
    const sicp_param *stuck_after; /* may be NULL */
    const sicp_rule *broken_rule;
} attempt;

static const sicp_field_info *field_of(const context *where, unsigned field)
{
    return sicp_catalog_field_at(where->catalog, field);
}

static bool is_filler(const sicp_param *param)
{
    return param->type == SICP_PARAM_RESERVED || param->field == SICP_FIELD_RESERVED;
}

static void get_stuck(attempt *self, const sicp_param *param, char *const *words)
{
    if (!self->stuck_at || words > self->stuck_at || (words == self->stuck_at && param && !self->stuck_on)) {
        self->stuck_at = words;
        self->stuck_on = param;
        self->stuck_after = self->at.last_typed;
    }
}

static bool offer_typed(const sicp_assembly *assembly, const sicp_param *param, attempt *self,
                        char *const *words)
{
    g_autoptr(GArray) values = sicp_typed_values(param, words);
    const position before = self->at;

    for (unsigned i = 0; i < values->len; i++) {
        const sicp_typed_value *value = &g_array_index(values, sicp_typed_value, i);

        self->at = (position){words + value->words, param, .has_left_out = before.has_left_out};
        if (value->is_number ? sicp_offer_number(assembly, value->number)
                             : sicp_offer_bytes(assembly, value->bytes.bytes, value->bytes.size))
            return true;
    }
    self->at = before;
    return false;
}

static bool offer_after_name(const sicp_assembly *assembly, const sicp_param *param, attempt *self)
{
    const sicp_field_info *field = field_of(self->context, param->field);
    const char *const names[] = {field->title, field->name, param->word};

    for (size_t i = 0; i < G_N_ELEMENTS(names); i++) {
        unsigned count = names[i] && *names[i] ? sicp_phrase_spells(self->at.words, names[i]) : 0;

        if (count && offer_typed(assembly, param, self, self->at.words + count))
            return true;
        if (count)
            get_stuck(self, param, self->at.words + count);
    }
    return false;
}

static const sicp_choice *find_neutral(const sicp_param *param)
{
    const sicp_choice *nothing = NULL;

    for (const sicp_choice *each = param->choices; each && each->name; each++) {
        if (each->side == SICP_IN_REPLIES)
            continue;
        if (sicp_choice_keeps(each))
            return each;
        if (!nothing &&
            (g_ascii_strcasecmp(each->name, "none") == 0 || g_ascii_strncasecmp(each->name, "no ", 3) == 0))
            nothing = each;
    }
    return nothing;
}

static bool has_field(const sicp_param *params, unsigned field)
{
    for (const sicp_param *param = params; param && param->type; param++) {
        if (param->field == field)
            return true;
    }
    return false;
}

static bool is_number(const sicp_param *param)
{
    return param->type == SICP_PARAM_WORD || param->type == SICP_PARAM_DAYS ||
           (param->type == SICP_PARAM_BYTE && param->max_size <= 1);
}

/* Offers another frame's value for the same field, whose bytes these are. */
static bool offer_same(const sicp_assembly *assembly, const sicp_param *param, const sicp_value *value,
                       const uint8_t *bytes)
{
    return is_number(param) ? sicp_offer_number(assembly, value->number)
                            : sicp_offer_bytes(assembly, bytes, value->size);
}

/* A value that selects what to read, such as a schedule's page, must be typed. */
static bool can_be_read(const attempt *self, const sicp_param *param)
{
    return self->context->may_leave_out && self->command->get &&
           has_field(sicp_command_report(self->command), param->field) &&
           !has_field(self->command->query, param->field);
}

static bool offer_reported(const sicp_assembly *assembly, const sicp_param *param, const attempt *self)
{
    const sicp_frame *report = self->context->report;
    sicp_reading reading;
    sicp_unspelt room;

    if (!report)
        return is_number(param) ? sicp_offer_any_number(assembly)
                                : sicp_offer_filler(assembly, param->min_size);
    sicp_read(self->context->dialect, report, &reading);

    const sicp_value *value =
        reading.command == self->command ? sicp_data_find(&reading.data, param->field) : NULL;
    return value && offer_same(assembly, param, value, sicp_value_bytes(report, value, &room));
}

static bool offer_untyped(const sicp_assembly *assembly, const sicp_param *param, attempt *self)
{
    const sicp_choice *neutral = find_neutral(param);
    const position before = self->at;

    if (param->choices && !param->choices[1].name && !param->ranges)
        return sicp_offer_number(assembly, param->choices->value);
    if (!param->min_size)
        return sicp_offer_bytes(assembly, NULL, 0);
    self->at.must_be_named = self->at.has_left_out = true;
    if (can_be_read(self, param) && !sicp_choice_keeps(neutral)
            ? offer_reported(assembly, param, self)
            : neutral && sicp_offer_number(assembly, neutral->value))
        return true;
    self->at = before;
    return false;
}

static bool supply(const sicp_assembly *assembly, const sicp_param *param, void *user)
{
    attempt *self = user;

    if (is_filler(param))
        return sicp_offer_filler(assembly, param->min_size);
    if (self->label && sicp_choice_find(param->choices, self->label->value, SICP_IN_REQUESTS) == self->label)
        return sicp_offer_number(assembly, self->label->value);
    if (offer_after_name(assembly, param, self) ||
        (!self->at.must_be_named && offer_typed(assembly, param, self, self->at.words)))
        return true;
    /* Only now, since a value may begin as the name does. */
    if (*self->at.words &&
        sicp_phrase_match(self->at.words, 1, field_of(self->context, param->field)->title) ==
            SICP_MATCH_PARTLY &&
        offer_typed(assembly, param, self, self->at.words + 1))
        return true;
    get_stuck(self, param, self->at.words);
    return offer_untyped(assembly, param, self);
}

static bool accept(G_GNUC_UNUSED const sicp_bytes *data, void *user)
{
    attempt *self = user;

    if (*self->at.words)
        get_stuck(self, NULL, self->at.words);
    return !*self->at.words && (self->at.last_typed || !self->at.has_left_out);
}

static void on_broken_rule(const sicp_rule *rule, void *user)
{
    attempt *self = user;

    if (!*self->at.words)
        self->broken_rule = rule;
}

static bool take_values(attempt *self, sicp_bytes *data)
{
    const sicp_command *command = self->command;
    bool is_set = self->context->kind == SICP_KIND_SET;
    bool has_placeholders = self->context->may_leave_out && !self->context->report;

    return sicp_assemble(&(sicp_recipe){is_set ? command->params : command->query,
                                        is_set && !has_placeholders ? command->rules : NULL, SICP_IN_REQUESTS,
                                        self->context->is_old, true, supply, accept, on_broken_rule, self},
                         data);
}

static char *explain_values(const attempt *self, const sicp_command *command)
{
    g_autofree char *rest = self->stuck_at ? g_strjoinv(" ", (char **)self->stuck_at) : g_strdup("");
    GString *text = g_string_new(NULL);

    if (self->broken_rule) {
        g_string_printf(text, "%s: %s", command->name, self->broken_rule->text);
    } else if (self->stuck_on) {
        const char *title = field_of(self->context, self->stuck_on->field)->title;

        if (*rest)
            g_string_printf(text, "%s: \"%s\" is not valid for %s, which takes ", command->name, rest, title);
        else
            g_string_printf(text, "%s: give a value for %s, which takes ", command->name, title);
        sicp_typed_value_add_help(text, self->stuck_on);
    } else {
        g_string_printf(text, "%s: \"%s\" is more than a %s of it takes", command->name, rest,
                        self->context->kind == SICP_KIND_SET ? "Set" : "Get");
        if (self->stuck_after) {
            g_string_append_printf(text, "; %s takes ",
                                   field_of(self->context, self->stuck_after->field)->title);
            sicp_typed_value_add_help(text, self->stuck_after);
        }
    }
    return g_string_free(text, FALSE);
}

/* Commands */

static bool has_kind(const sicp_command *command, sicp_kind kind)
{
    return kind == SICP_KIND_SET ? command->set : command->get;
}

static sicp_match match_name(const context *where, char *const *words, unsigned count, const char *name,
                             unsigned field)
{
    sicp_match match = sicp_phrase_match(words, count, name);

    if (field && sicp_phrase_match(words, count, field_of(where, field)->name) == SICP_MATCH_EXACT)
        return MIN(match, SICP_MATCH_CLOSE);
    return match;
}

/* The field that a command is known by, as "power" is for Power state; 0 if it has none. */
static unsigned main_field(const sicp_command *command)
{
    for (const sicp_param *param = command->params; param && param->type; param++) {
        if (!is_filler(param))
            return param->field;
    }
    return 0;
}

/* A Get that merely repeats what another command sets and gets, as an overall status does, is not known by
 * that. */
static unsigned own_field(const sicp_dialect_table *dialect, const sicp_command *command)
{
    unsigned field = main_field(command);

    for (const sicp_command *other = dialect->commands; !command->set && other->name; other++) {
        if (other->set && other->get && main_field(other) == field)
            return 0;
    }
    return field;
}

static void consider(GArray *best, candidate each)
{
    if (best->len && each.match < g_array_index(best, candidate, 0).match)
        g_array_set_size(best, 0);
    if (each.match != SICP_MATCH_NONE &&
        (!best->len || each.match == g_array_index(best, candidate, 0).match))
        g_array_append_vals(best, &each, 1);
}

static const sicp_choice *labels_of(const sicp_command *command, sicp_kind kind)
{
    const sicp_choice *labels = kind == SICP_KIND_GET && command->query ? command->query->choices : NULL;

    return labels && labels->field ? labels : NULL;
}

static sicp_match match_value_name(const context *where, char *const *words, unsigned count,
                                   const sicp_command *command)
{
    const sicp_param *param = where->kind == SICP_KIND_SET ? command->params : sicp_command_report(command);

    for (; param && param->type; param++) {
        if (!is_filler(param) && match_name(where, words, count, field_of(where, param->field)->title,
                                            param->field) <= SICP_MATCH_CLOSE)
            return SICP_MATCH_CLOSE;
    }
    return SICP_MATCH_NONE;
}

static GArray *find_candidates(const context *where, char *const *words, unsigned count)
{
    GArray *best = g_array_new(FALSE, FALSE, sizeof(candidate));

    for (const sicp_command *command = where->dialect->commands; command->name; command++) {
        if (!has_kind(command, where->kind))
            continue;
        if (where->is_by_value) {
            consider(best, (candidate){command, NULL, match_value_name(where, words, count, command)});
            continue;
        }
        consider(best, (candidate){command, NULL,
                                   match_name(where, words, count, command->name,
                                              own_field(where->dialect, command))});
        for (const sicp_choice *label = labels_of(command, where->kind); label && label->name; label++)
            consider(best,
                     (candidate){command, label, match_name(where, words, count, label->name, label->field)});
    }
    return best;
}

static void add_name(GString *list, const char *name)
{
    g_autofree char *so_far = g_strdup_printf(", %s, ", list->str);
    g_autofree char *entry = g_strdup_printf(", %s, ", name);

    if (!strstr(so_far, entry))
        g_string_append_printf(list, "%s%s", list->len ? ", " : "", name);
}

static char *explain_command(const context *where, char *const *words)
{
    g_autoptr(GString) list = g_string_new(NULL);
    g_autofree char *typed = g_strjoinv(" ", (char **)words);
    const char *kind = where->kind == SICP_KIND_SET ? "Set" : "Get";

    for (const sicp_command *command = where->dialect->commands; command->name; command++) {
        const sicp_choice *label = labels_of(command, where->kind);

        if (has_kind(command, where->kind) && !label)
            add_name(list, command->name);
        for (; has_kind(command, where->kind) && label && label->name; label++)
            add_name(list, label->name);
    }
    if (!*typed)
        return g_strdup_printf("say what to %s; %s has %s", kind, where->dialect->name, list->str);
    return g_strdup_printf("%s has no %s like \"%s\"; it has %s", where->dialect->name, kind, typed,
                           list->str);
}

typedef struct {
    char *text;
    sicp_match match; /* of the command that it is about */
} complaint;

static void complain(complaint *best, sicp_match match, char *text)
{
    if (match < best->match && (best->match >= SICP_MATCH_PARTLY)) {
        g_free(best->text);
        *best = (complaint){text, match};
    } else {
        g_free(text);
    }
}

/* What the words were found to mean. */
typedef struct {
    unsigned count; /* of commands, with different names, that fit */
    unsigned name_words;
    sicp_match match;
    sicp_request_content content; /* of the first */
} meaning;

/* Takes the first `count` words for the command's name. */
static meaning try_name(const context *where, char *const *words, unsigned count, complaint *failure)
{
    g_autoptr(GArray) candidates = find_candidates(where, words, count);
    g_autoptr(GString) names = g_string_new(NULL);
    g_autoptr(GString) fitting = g_string_new(NULL);
    g_autofree char *first_failure = NULL;
    bool starts_with_value = where->is_by_value && where->kind == SICP_KIND_SET;
    sicp_request_content content = {0};
    unsigned found = 0;

    for (unsigned i = 0; i < candidates->len; i++) {
        const candidate *each = &g_array_index(candidates, candidate, i);
        const char *name = each->label ? each->label->name : each->command->name;
        attempt values = {where,
                          each->command,
                          each->label,
                          {starts_with_value ? words : words + count, .must_be_named = starts_with_value}};
        sicp_request_content own = {each->command, where->kind};
        size_t length = fitting->len;

        add_name(names, name);
        if (take_values(&values, &own.data))
            add_name(fitting, name);
        else if (!first_failure)
            first_failure = explain_values(&values, each->command);
        if (fitting->len > length && !found++)
            content = own;
    }

    sicp_match match = candidates->len ? g_array_index(candidates, candidate, 0).match : SICP_MATCH_NONE;
    if (found > 1 || (!found && match == SICP_MATCH_PARTLY && candidates->len > 1))
        complain(failure, found ? SICP_MATCH_EXACT : match,
                 g_strdup_printf("that could be any of %s; say which", (found ? fitting : names)->str));
    else if (!found && match == SICP_MATCH_PARTLY)
        complain(failure, match,
                 g_strdup_printf("the closest command in %s is %s", where->dialect->name, first_failure));
    else if (!found)
        complain(failure, match, g_steal_pointer(&first_failure));
    return (meaning){found, count, match, content};
}

/* The longest name that fits wins. */
static meaning try_names(const context *where, char *const *words, complaint *failure)
{
    meaning found = {0};

    for (unsigned count = MIN(g_strv_length((char **)words), LONGEST_NAME); count && !found.count; count--)
        found = try_name(where, words, count, failure);
    return found;
}

/* A command that the first words name in full, and that can only be set where they ask to get it, or the
 * reverse. Such words must not be taken for part of another name: "get power" is not "get power LED". */
static const sicp_command *find_other_kind(const context *where, char *const *words, unsigned count)
{
    for (const sicp_command *command = where->dialect->commands; command->name; command++) {
        if (!has_kind(command, where->kind) &&
            match_name(where, words, count, command->name, main_field(command)) <= SICP_MATCH_CLOSE)
            return command;
    }
    return NULL;
}

static meaning find_meaning(context *where, char *const *words, complaint *failure)
{
    meaning by_name = try_names(where, words, failure);

    if (by_name.count && by_name.match <= SICP_MATCH_CLOSE)
        return by_name;
    where->is_by_value = true;

    complaint about_value = {NULL, SICP_MATCH_NONE};
    meaning by_value = try_names(where, words, &about_value);
    complain(failure, about_value.match, about_value.text);
    if (by_value.count == 1)
        return by_value;

    const sicp_command *other = by_name.count ? find_other_kind(where, words, by_name.name_words) : NULL;
    if (!other)
        return by_name;
    g_free(failure->text);
    failure->text = g_strdup_printf(
        "%s can %s %s, but has no command to %s it; \"%s\" alone lists what it can %s", where->dialect->name,
        other->set ? "set" : "get", other->name, sicp_kind_name(where->kind), sicp_kind_name(where->kind),
        sicp_kind_name(where->kind));
    return (meaning){0};
}

static bool compose(context *where, const char *text, sicp_request_content *content, GError **error)
{
    g_auto(GStrv) words = sicp_phrase_split(text);
    complaint failure = {NULL, SICP_MATCH_NONE};

    where->kind = sicp_phrase_spells(words, "set") == 1 ? SICP_KIND_SET : SICP_KIND_GET;
    if (g_strv_length(words) > MOST_WORDS ||
        (where->kind == SICP_KIND_GET && sicp_phrase_spells(words, "get") != 1)) {
        g_set_error_literal(error, SICP_ERROR, SICP_ERROR_BAD_COMMAND,
                            "a command is get or set, a name and any values, as in \"set power state on\"");
        return false;
    }

    const meaning found = find_meaning(where, words + 1, &failure);
    g_autofree char *message =
        found.count == 1 || failure.text ? failure.text : explain_command(where, words + 1);
    if (found.count == 1)
        *content = found.content;
    else
        g_set_error_literal(error, SICP_ERROR, SICP_ERROR_BAD_COMMAND, message);
    return found.count == 1;
}

bool sicp_compose(const sicp_catalog *catalog, const sicp_dialect_table *dialect, bool is_old,
                  const char *text, sicp_request_content *content, GError **error)
{
    return compose(&(context){catalog, dialect, is_old}, text, content, error);
}

bool sicp_compose_change(const sicp_catalog *catalog, const sicp_dialect_table *dialect, bool is_old,
                         const char *text, const sicp_frame *report, sicp_request_content *content,
                         GError **error)
{
    return compose(&(context){catalog, dialect, is_old, .may_leave_out = true, .report = report}, text,
                   content, error);
}

typedef struct {
    sicp_data values;
    const uint8_t *bytes;
} written;

static bool supply_query(const sicp_assembly *assembly, const sicp_param *param, void *user)
{
    const written *set = user;
    const sicp_value *value = sicp_data_find(&set->values, param->field);

    if (is_filler(param) || !param->min_size)
        return sicp_offer_filler(assembly, param->min_size);
    return value && offer_same(assembly, param, value, set->bytes + value->offset);
}

bool sicp_compose_matching_get(const sicp_request_content *set, bool is_old, sicp_request_content *get)
{
    const sicp_command *command = set->command;
    written values = {.bytes = set->data.bytes};

    sicp_data_read(&values.values, command->params, NULL,
                   &(sicp_payload){set->data.bytes, 0, set->data.size, SICP_IN_REQUESTS, is_old});
    *get = (sicp_request_content){command, SICP_KIND_GET};
    return command->get && sicp_assemble(&(sicp_recipe){command->query, NULL, SICP_IN_REQUESTS, is_old, true,
                                                        supply_query, .user = &values},
                                         &get->data);
}
