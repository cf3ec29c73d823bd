// SPDX-License-Identifier: GPL-2.0
#include "cip_names.h"
#include "dpi.h"
#include "enip_message.h"
#include "util/macros.h"

#define ANY_CLASS 0
#define CLASS_SUPERVISOR 0x29
#define CLASS_DRIVE 0x2a

static const struct {
	uint16_t class_id;
	uint8_t service;
	const char *name;
} services[] = {
	{ ANY_CLASS, CIP_GET_ALL, "Get_Attributes_All" },
	{ ANY_CLASS, CIP_SET_ALL, "Set_Attributes_All" },
	{ ANY_CLASS, ENIP_GET_LIST, "Get_Attribute_List" },
	{ ANY_CLASS, 0x04, "Set_Attribute_List" },
	{ ANY_CLASS, CIP_RESET, "Reset" },
	{ ANY_CLASS, 0x06, "Start" },
	{ ANY_CLASS, 0x07, "Stop" },
	{ ANY_CLASS, 0x08, "Create" },
	{ ANY_CLASS, 0x09, "Delete" },
	{ ANY_CLASS, ENIP_MULTIPLE, "Multiple_Service_Packet" },
	{ ANY_CLASS, 0x0d, "Apply_Attributes" },
	{ ANY_CLASS, CIP_GET_SINGLE, "Get_Attribute_Single" },
	{ ANY_CLASS, CIP_SET_SINGLE, "Set_Attribute_Single" },
	{ ANY_CLASS, 0x11, "Find_Next_Object_Instance" },
	{ ANY_CLASS, CIP_RESTORE, "Restore" },
	{ ANY_CLASS, CIP_SAVE, "Save" },
	{ ANY_CLASS, 0x17, "No_Operation" },
	{ ANY_CLASS, 0x18, "Get_Member" },
	{ ANY_CLASS, 0x19, "Set_Member" },
	{ ANY_CLASS, 0x1a, "Insert_Member" },
	{ ANY_CLASS, 0x1b, "Remove_Member" },
	{ CIP_CLASS_DEVICENET, 0x4b, "Allocate" },
	{ CIP_CLASS_DEVICENET, 0x4c, "Release" },
	{ ENIP_CLASS_MANAGER, ENIP_FORWARD_CLOSE, "Forward_Close" },
	{ ENIP_CLASS_MANAGER, ENIP_UNCONNECTED_SEND, "Unconnected_Send" },
	{ ENIP_CLASS_MANAGER, ENIP_FORWARD_OPEN, "Forward_Open" },
	{ ENIP_CLASS_MANAGER, ENIP_LARGE_FORWARD_OPEN, "Large_Forward_Open" },
	{ CIP_CLASS_PARAMETER, CIP_GET_ENUM_STRING, "Get_Enum_String" },
	{ ENIP_CLASS_PCCC, ENIP_EXECUTE_PCCC, "Execute_PCCC" },
	{ CIP_CLASS_SYMBOL, 0x4c, "Read_Tag" },
	{ CIP_CLASS_SYMBOL, 0x4d, "Write_Tag" },
	{ CIP_CLASS_SYMBOL, 0x4e, "Read_Modify_Write_Tag" },
	{ CIP_CLASS_SYMBOL, 0x52, "Read_Tag_Fragmented" },
	{ CIP_CLASS_SYMBOL, 0x53, "Write_Tag_Fragmented" },
	{ DPI_CLASS_PARAMETER, DPI_GET_SCATTERED, "Get_Attributes_Scattered" },
	{ DPI_CLASS_PARAMETER, DPI_SET_SCATTERED, "Set_Attributes_Scattered" },
	{ DPI_CLASS_PARAMETER, DPI_GET_SCATTERED_WIDE, "Get_Attributes_Scattered" },
	{ DPI_CLASS_PARAMETER, DPI_SET_SCATTERED_WIDE, "Set_Attributes_Scattered" },
};

const char *cip_service_name(uint32_t class_id, unsigned int service)
{
	for (size_t i = 0; i < ARRAY_SIZE(services); i++)
		if (services[i].service == service &&
		    (services[i].class_id == ANY_CLASS || services[i].class_id == class_id))
			return services[i].name;
	return NULL;
}

/* From 0x64 to 0xc7 each vendor has its own; these are Allen-Bradley's. */
static const char *const classes[] = {
	[CIP_CLASS_IDENTITY] = "Identity",
	[CIP_CLASS_ROUTER] = "Message Router",
	[CIP_CLASS_DEVICENET] = "DeviceNet",
	[CIP_CLASS_ASSEMBLY] = "Assembly",
	[CIP_CLASS_CONNECTION] = "Connection",
	[ENIP_CLASS_MANAGER] = "Connection Manager",
	[0x07] = "Register",
	[0x08] = "Discrete Input Point",
	[0x09] = "Discrete Output Point",
	[0x0a] = "Analog Input Point",
	[0x0b] = "Analog Output Point",
	[CIP_CLASS_PARAMETER] = "Parameter",
	[CIP_CLASS_PARAMETER_GROUP] = "Parameter Group",
	[0x28] = "Motor Data",
	[CLASS_SUPERVISOR] = "Control Supervisor",
	[CLASS_DRIVE] = "AC/DC Drive",
	[ENIP_CLASS_ACKNOWLEDGE] = "Acknowledge Handler",
	[ENIP_CLASS_RING] = "Device Level Ring",
	[0x48] = "QoS",
	[ENIP_CLASS_PCCC] = "PCCC",
	[CIP_CLASS_SYMBOL] = "Symbol",
	[DPI_CLASS_DEVICE] = "DPI Device",
	[DPI_CLASS_PARAMETER] = "DPI Parameter",
	[DPI_CLASS_FAULT] = "DPI Fault",
	[DPI_CLASS_ALARM] = "DPI Alarm",
	[DPI_CLASS_DIAGNOSTIC] = "DPI Diagnostic",
	[DPI_CLASS_TIME] = "DPI Time",
	[0xf4] = "Port",
	[ENIP_CLASS_TCP_IP] = "TCP/IP Interface",
	[ENIP_CLASS_LINK] = "Ethernet Link",
};

const char *cip_class_name(uint32_t class_id)
{
	return class_id < ARRAY_SIZE(classes) ? classes[class_id] : NULL;
}

static const struct cip_attribute_name attributes[] = {
	{ CIP_CLASS_IDENTITY, 1, "vendor", CIP_KIND_UNSIGNED },
	{ CIP_CLASS_IDENTITY, 2, "device type", CIP_KIND_UNSIGNED },
	{ CIP_CLASS_IDENTITY, 3, "product code", CIP_KIND_UNSIGNED },
	{ CIP_CLASS_IDENTITY, 4, "revision", CIP_KIND_OTHER },
	{ CIP_CLASS_IDENTITY, 5, "status", CIP_KIND_BITS },
	{ CIP_CLASS_IDENTITY, 6, "serial number", CIP_KIND_BITS },
	{ CIP_CLASS_IDENTITY, 7, "product name", CIP_KIND_TEXT },
	{ CIP_CLASS_IDENTITY, 8, "state", CIP_KIND_UNSIGNED },
	{ CIP_CLASS_IDENTITY, 9, "configuration consistency", CIP_KIND_BITS },
	{ CIP_CLASS_IDENTITY, 10, "heartbeat interval", CIP_KIND_UNSIGNED },
	{ CIP_CLASS_DEVICENET, 1, "MAC ID", CIP_KIND_UNSIGNED },
	{ CIP_CLASS_DEVICENET, 2, "baud rate", CIP_KIND_UNSIGNED },
	{ CIP_CLASS_DEVICENET, 3, "bus-off interrupt", CIP_KIND_UNSIGNED },
	{ CIP_CLASS_DEVICENET, 4, "bus-off count", CIP_KIND_UNSIGNED },
	{ CIP_CLASS_DEVICENET, 5, "allocation", CIP_KIND_OTHER },
	{ CIP_CLASS_DEVICENET, 10, "quick connect", CIP_KIND_UNSIGNED },
	{ CIP_CLASS_ASSEMBLY, ENIP_ASSEMBLY_DATA, "data", CIP_KIND_OTHER },
	{ CIP_CLASS_ASSEMBLY, 4, "size", CIP_KIND_UNSIGNED },
	{ CIP_CLASS_CONNECTION, 1, "state", CIP_KIND_UNSIGNED },
	{ CIP_CLASS_CONNECTION, 4, "produced identifier", CIP_KIND_BITS },
	{ CIP_CLASS_CONNECTION, 5, "consumed identifier", CIP_KIND_BITS },
	{ CIP_CLASS_CONNECTION, 7, "produced size", CIP_KIND_UNSIGNED },
	{ CIP_CLASS_CONNECTION, 8, "consumed size", CIP_KIND_UNSIGNED },
	{ CIP_CLASS_CONNECTION, 9, "expected packet rate", CIP_KIND_UNSIGNED },
	{ CIP_CLASS_CONNECTION, 12, "watchdog action", CIP_KIND_UNSIGNED },
	{ CIP_CLASS_CONNECTION, 14, "produced path", CIP_KIND_OTHER },
	{ CIP_CLASS_CONNECTION, 16, "consumed path", CIP_KIND_OTHER },
	{ CIP_CLASS_CONNECTION, 17, "production inhibit time", CIP_KIND_UNSIGNED },
	{ CIP_CLASS_PARAMETER, 1, "value", CIP_KIND_OTHER },
	{ CIP_CLASS_PARAMETER, 7, "name", CIP_KIND_TEXT },
	{ CIP_CLASS_PARAMETER, 8, "units", CIP_KIND_TEXT },
	{ CLASS_SUPERVISOR, 3, "run forward", CIP_KIND_UNSIGNED },
	{ CLASS_SUPERVISOR, 4, "run reverse", CIP_KIND_UNSIGNED },
	{ CLASS_SUPERVISOR, 6, "state", CIP_KIND_UNSIGNED },
	{ CLASS_SUPERVISOR, 10, "faulted", CIP_KIND_UNSIGNED },
	{ CLASS_SUPERVISOR, 12, "fault reset", CIP_KIND_UNSIGNED },
	{ CLASS_SUPERVISOR, 13, "fault code", CIP_KIND_BITS },
	{ CLASS_DRIVE, 7, "actual speed", CIP_KIND_SIGNED },
	{ CLASS_DRIVE, 8, "speed reference", CIP_KIND_SIGNED },
	{ ENIP_CLASS_ACKNOWLEDGE, 1, "timer", CIP_KIND_UNSIGNED },
	{ ENIP_CLASS_ACKNOWLEDGE, 2, "retry limit", CIP_KIND_UNSIGNED },
};

const struct cip_attribute_name *cip_attribute_named(uint32_t class_id, uint32_t attribute)
{
	for (size_t i = 0; i < ARRAY_SIZE(attributes); i++)
		if (attributes[i].class_id == class_id && attributes[i].attribute == attribute)
			return &attributes[i];
	return NULL;
}
