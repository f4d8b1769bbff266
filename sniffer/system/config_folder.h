/* Where a user keeps files of their own, such as dialects. */
#ifndef SICP_SYSTEM_CONFIG_FOLDER_H
#define SICP_SYSTEM_CONFIG_FOLDER_H

/* For "dialects", ~/.config/sicpscope/dialects, or the same under XDG_CONFIG_HOME or %LOCALAPPDATA%. Under
 * sudo, it is the folder of the user who typed the command. It need not exist. Free it. */
char *sicp_config_folder(const char *name);

#endif
