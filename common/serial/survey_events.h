/* What a survey's recording says of a display, beside its traffic:
 *
 *     event=display to=192.0.2.2 port=5000 id=1 name=Lobby%20left
 *
 * `to` and `port` are as in the connection's open event. With no `id` it is about any display there. The rest
 * of its keys are each optional:
 *
 *     dialect   what the user said that it speaks
 *     name      what people call it
 *     absent    it was listed and did not answer, and this is why
 *     remark    what a reader of its settings should know
 */
#ifndef SICP_SERIAL_SURVEY_EVENTS_H
#define SICP_SERIAL_SURVEY_EVENTS_H

#include "common/serial/line_event.h"

void sicp_survey_take_event(sicp_analyzer *analyzer, const sicp_serial_record *event);

#endif
